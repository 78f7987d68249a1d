import type { Judge } from '../judge.ts'
import { conversationAndCalls, defineBuiltin } from './builtin.ts'

/** All that the user asked for was dealt with. It needs a model, and runs only when named. */
export const conversation_completeness: Judge = defineBuiltin({
  name: 'conversation_completeness',
  needs: ['request', 'response'],
  shows: conversationAndCalls,
  revision: 1,
  blame: 82,
  hint: 'Find the turn in which the request was dropped. One of several in a single message is the usual case.',
  instructions: `Decide whether the assistant dealt with all that the user asked for in <conversation>, which has one message a line. List the user's requests from every turn, then look for each one's outcome.

5: every request was answered or carried out.
4: every request was dealt with, though one was declined with a reason, or handed to someone who can help.
3: a minor request, or a part of one, was left open.
2: a main request was ignored, only promised, or met with a stock refusal.
1: nothing that the user asked for was dealt with.

A request may be met in any later turn. One that the user withdrew or replaced needs nothing, and nor does a last message that the assistant had no turn to answer. Where the assistant asked for something that it needed and the user never gave it, the request is dealt with. If <tool_calls> are given, an action counts only where a call that succeeded carried it out. Whether an answer is true does not matter here. Name the request that was left open.`,
})
