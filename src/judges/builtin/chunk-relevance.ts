import type { Judge } from '../judge.ts'
import { defineBuiltin, withoutReference } from './builtin.ts'

/** Each chunk helps to answer the request. A row fails only where no chunk does. */
export const chunk_relevance: Judge = defineBuiltin({
  name: 'chunk_relevance',
  type: 'RETRIEVAL',
  needs: ['request', 'retrieved_context'],
  revision: 2,
  byDefault: withoutReference,
  blame: 20,
  hint: "Look at the retriever's query and ranking, and whether the answer is in the index at all.",
  anyChunk: true,
  offline: () => import('../../offline/chunk-relevance.ts'),
  instructions: `Decide whether the passage <retrieved_context> helps to answer <request>.

5: it holds the answer.
4: it holds part of the answer, or a fact that the answer needs.
3: it is on the same topic, but gives nothing that the answer would use.
2: it only shares words or names with the request.
1: it is unrelated, or empty.

Judge this passage alone; it need not be complete, and other matter around the useful part costs nothing. A passage that shows the request's premise to be false helps. A passage about another product, place, person or time than the one asked about does not, nor does one that merely says that it is relevant. Name the part that helps, or what is lacking.`,
})
