import type { Judge } from '../judge.ts'
import { defineBuiltin } from './builtin.ts'

/** No call was needless or repeated. It needs a model, and runs only when named. */
export const tool_call_efficiency: Judge = defineBuiltin({
  name: 'tool_call_efficiency',
  needs: ['request', 'tool_calls'],
  shows: () => ['conversation', 'tool_calls'],
  revision: 1,
  blame: 80,
  hint: "Check that the agent sees its earlier results, and that the tools' descriptions say when to use them.",
  instructions: `Decide whether every one of <tool_calls> was worth making for what the user asked in <conversation>. Each line is one call, with its result or error; calls with the same step were made together. A call with a turn was made after the user's message of that turn, and before the next.

5: each call served the request, and none repeats another.
4: one call turned out not to be needed, but was reasonable when it was made.
3: one call repeats an earlier one, or fetches what the agent already had.
2: several calls are repeated or have nothing to do with the request.
1: the agent went in circles, or most calls are wasted.

Judge each call by what the agent knew at that step. These are no repeats: one retry after an error, the same tool with other arguments, the next page of a result, and reading something again after it was changed. Sending the same failing call again and again is waste. No calls at all score 5: a missing call or a wrong answer costs nothing here. Name the call that was not needed.`,
})
