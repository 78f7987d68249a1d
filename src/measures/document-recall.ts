import type { DocumentScore } from './documents.ts'

/** The share of the expected documents that were retrieved. */
export const documentRecall: DocumentScore = {
  name: 'document_recall',
  cutoff: 'optional',
  score: (ranks, expected) => ranks.length / expected,
}
