import type { Judge } from '../judge.ts'
import { defineBuiltin, everyRow } from './builtin.ts'

/** The response holds every claim of the expected response or facts, in any wording. */
export const correctness: Judge = defineBuiltin({
  name: 'correctness',
  needs: ['expected_response', 'response'],
  revision: 2,
  byDefault: everyRow,
  blame: 40,
  hint: 'Compare the response with the expected answer, and check that the expected answer still holds.',
  offline: () => import('../../offline/correctness.ts'),
  instructions: `Decide whether <response> holds every claim of <expected_response>, which is a reference answer or a list of facts. Take the reference as true, even where you believe otherwise.

5: every claim of the reference is there.
4: every claim is there, though one is implied and not stated.
3: a partial answer: a claim is missing, or too vague to count.
2: most claims are missing, or the response hedges between a right and a wrong answer.
1: it contradicts the reference, or gives no answer.

Wording, order, language and format do not matter; numbers, units, dates, names and negations do. Extra detail costs nothing unless it contradicts the reference. A refusal scores 1, unless the reference also declines. Name the claim that is missing or wrong.`,
})
