import type { DocumentScore } from './documents.ts'

/** One over the rank of the first expected document. Its mean over the rows is the mean reciprocal rank. */
export const documentMrr: DocumentScore = {
  name: 'document_mrr',
  cutoff: 'never',
  score: ([first]) => (first ? 1 / first : 0),
}
