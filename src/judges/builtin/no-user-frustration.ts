import type { Judge } from '../judge.ts'
import { defineBuiltin } from './builtin.ts'

/** The user was not left frustrated. It needs a model, and runs only when named. */
export const no_user_frustration: Judge = defineBuiltin({
  name: 'no_user_frustration',
  needs: ['request', 'response'],
  shows: () => ['conversation'],
  revision: 1,
  blame: 86,
  hint: "Read the app's turn just before the user first had to repeat or correct something.",
  instructions: `Decide whether the user ends <conversation>, which has one turn a line, free of frustration with the assistant. Go by the user's own words: complaints, sarcasm, repeating or correcting what was already said, giving up, or demanding a person after being failed.

5: the user shows no frustration with the assistant.
4: the user was frustrated, and later shows that it was put right.
3: the user was frustrated, and nothing shows that it passed.
2: the user is still plainly frustrated at the end.
1: the user gives up, or leaves angry.

Being upset about the problem that the user came with is not frustration with the assistant, and nor are short messages, plain follow-up questions, or calm disappointment at a rule. An apology from the assistant resolves nothing by itself, and a cold or sarcastic thanks is no sign that it did. Do not guess how the user would feel about an answer that they have not reacted to. Quote the words that decide your score.`,
})
