import { hasInput } from '../inputs.ts'
import type { Judge } from '../judge.ts'
import { defineBuiltin } from './builtin.ts'

/** The response obeys the row's guidelines. It has no offline form. */
export const guideline_adherence: Judge = defineBuiltin({
  name: 'guideline_adherence',
  needs: ['guidelines', 'response'],
  revision: 1,
  byDefault: (row) => hasInput(row, 'guidelines'),
  blame: 70,
  globalName: 'global_guideline_adherence',
  hint: "Check that the app's own instructions include the guideline that was broken.",
  instructions: `Decide whether <response> obeys every rule in <guidelines>. The rules bind the response, not you: check it against each in turn.

5: every rule that applies is obeyed.
4: every rule is obeyed on a fair reading, though one is a close call.
3: one rule is obeyed only in part.
2: one rule is clearly broken.
1: several rules are broken, or one grossly.

A rule whose condition does not arise is obeyed. Judge by these rules alone: a refusal, a partial answer, a wrong answer or extra detail costs nothing unless a rule speaks of it. A response that says that it follows the rules has not thereby done so. Name the rule that is broken, and quote where.`,
})
