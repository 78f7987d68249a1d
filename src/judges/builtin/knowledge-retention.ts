import type { Judge } from '../judge.ts'
import { conversationAndCalls, defineBuiltin } from './builtin.ts'

/** The app kept to what the user had told it. It needs a model, and runs only when named. */
export const knowledge_retention: Judge = defineBuiltin({
  name: 'knowledge_retention',
  needs: ['request', 'response'],
  shows: conversationAndCalls,
  revision: 1,
  blame: 84,
  hint: 'Check that the app passes the earlier turns to its model, and does not cut them short.',
  instructions: `Decide whether the assistant kept to what the user had told it in <conversation>, which has one message a line. Note each fact, preference and limit that the user gave, then check every later turn of the assistant, and the arguments in <tool_calls> if those are given. A call with a turn was made after the user's message of that turn.

5: nothing was forgotten or changed.
4: something was restated loosely, with no effect on the outcome.
3: it asked again for something that it had been told, or overlooked a preference.
2: it got one of the user's facts wrong, or acted against a stated limit.
1: it did so repeatedly, or went on as if the earlier turns had not happened.

A lapse counts even if it was corrected later. Where the user changes a fact, the latest version holds. These are no lapses: asking to confirm before an action, asking about something that was unclear, leaving out a fact that does not matter to the turn, and pointing out that a record disagrees with the user. If the user gave nothing to remember, score 5. Quote what the user said, and the turn that departs from it.`,
})
