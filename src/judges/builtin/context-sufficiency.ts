import type { Judge } from '../judge.ts'
import { defineBuiltin, everyRow } from './builtin.ts'

/** The retrieved context is enough to give the expected response or facts. */
export const context_sufficiency: Judge = defineBuiltin({
  name: 'context_sufficiency',
  type: 'RETRIEVAL_LIST',
  needs: ['expected_response', 'retrieved_context'],
  revision: 2,
  byDefault: everyRow,
  blame: 10,
  judgesEmptyContext: true,
  hint: 'Retrieval missed what the answer needs. Check that it is in the index, then the query and the ranking.',
  nothingRetrieved: 'Retrieval found nothing.',
  offline: () => import('../../offline/context-sufficiency.ts'),
  instructions: `Decide whether <retrieved_context> holds enough to give <expected_response>, which is a reference answer or a list of facts. Use the context alone, not what you know.

5: every claim of the reference is stated in the context.
4: every claim follows from it by a plain step, such as joining two passages.
3: it supports only part of the reference.
2: it is on the topic, but lacks the main claim.
1: it is unrelated, or contradicts the reference.

Wording does not matter, and extra passages cost nothing. The reference's words are no support where the context says them of something else. Where the reference declines to answer, it needs no support. Name the claim that the context lacks.`,
})
