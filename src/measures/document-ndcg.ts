import type { DocumentScore } from './documents.ts'

const gainOf = (ranks: number[]): number => ranks.reduce((sum, rank) => sum + 1 / Math.log2(rank + 1), 0)

/** Normalised discounted cumulative gain, where each expected document is worth 1. */
export const documentNdcg: DocumentScore = {
  name: 'document_ndcg',
  cutoff: 'required',
  score(ranks, expected, cutoff) {
    const best = Array.from({ length: Math.min(expected, cutoff) }, (_, at) => at + 1)
    return gainOf(ranks) / gainOf(best)
  },
}
