import { readAnswer } from '../../src/offline/features/answer.ts'
import { readChunk } from '../../src/offline/features/chunk.ts'
import { readReply } from '../../src/offline/features/reply.ts'
import { readSufficiency } from '../../src/offline/features/sufficiency.ts'
import { readSupport } from '../../src/offline/features/support.ts'
import type { Reading } from '../../src/offline/verdict.ts'
import type { Row } from '../../src/rows/row.ts'
import { JudgeError } from '../../src/support/errors.ts'
import { EVERYDAY } from '../../test/offline/cases/everyday.ts'
import { EXAMPLES, type Example } from '../../test/offline/cases/examples.ts'
import { groupOf, labelColumn, lotOf, type Source } from './labelled.ts'

/** A judge that has weights. */
export type Fitted = keyof typeof EXAMPLES

/** What each judge reads of a row before it weighs anything. */
export const READERS: Record<Fitted, (row: Row) => Reading<string>[]> = {
  groundedness: (row) => [readSupport(row)],
  correctness: readAnswer,
  context_sufficiency: readSufficiency,
  relevance_to_query: readReply,
  chunk_relevance: (row) => readChunk(row, row.retrieved_context?.[0] ?? {}),
}

/** What a source counts for in a fit, whatever its size, where that is not 1. Chosen by cross-validation. */
const SHARES: Record<string, number> = {
  begin_wow: 4,
  ragtruth_qa: 1.3,
  ragtruth_summary: 3,
  ragtruth_data2txt: 0.3,
  expertqa_swap: 2,
  selqa: 2,
  on_topic_replies: 0.5,
  on_topic_passages: 0.5,
  cases: 2,
  everyday: 2,
  long_answers: 0.2,
}

/** What a source's `yes` rows count for against its `no` rows, where that is not 1. Chosen within the fit part. */
const LEANS: Record<string, number> = {
  // In a chat, words say so little of relevance that a guess should lean to `yes`.
  'relevance_to_query.cases': 1.4,
  'relevance_to_query.everyday': 1.4,
  // A chunk that helps is often worded afresh.
  'chunk_relevance.selqa': 1.33,
  // A wrong answer that passes does more harm than a right one that fails.
  'correctness.evouna_nq': 0.65,
  'relevance_to_query.evouna_swap': 0.38,
}

export const FOLDS = 5

/** A row, read once for all the fits that it takes part in. */
export interface Sample {
  source: string
  fold: number
  row: Row
  reading: Reading<string>
  isYes: boolean
  weight: number
}

function examplesOf({ judge, fit }: Source): Example[] {
  return fit.flatMap((row): Example[] => {
    const label = row[labelColumn(judge)]
    if (!Array.isArray(label)) return [[row, label === 'yes']]
    return (row.retrieved_context ?? []).map((chunk, at) => [
      { ...row, retrieved_context: [chunk] },
      label[at] === 'yes',
    ])
  })
}

/** Reads a source's rows, and weights them so that `yes` and `no` count the same. */
function read(judge: Fitted, source: string, examples: Example[]): Sample[] {
  const yeses = examples.filter(([, isYes]) => isYes).length
  return examples.flatMap(([row, isYes]) => {
    try {
      const [reading, ...others] = READERS[judge](row)
      // With several facts, the label does not say which one is missing.
      if (!reading || others.length > 0) return []
      const lean = isYes ? (LEANS[`${judge}.${source}`] ?? 1) : 1
      const weight = (lean * (SHARES[source] ?? 1)) / (isYes ? yeses : examples.length - yeses)
      return [{ source, fold: Math.floor(lotOf(`fold ${groupOf(judge, row)}`) * FOLDS), row, reading, isYes, weight }]
    } catch (error) {
      if (error instanceof JudgeError) return []
      throw error
    }
  })
}

/** All that a judge is fitted on: the fit part of its sources, and the model-labelled cases. */
export function samplesOf(judge: Fitted, sources: Source[]): Sample[] {
  const own = sources.filter((source) => source.judge === judge)
  if (own.length === 0) throw new Error(`The folder has no ${judge}.SOURCE.jsonl to fit on.`)
  const everyday = EVERYDAY.filter((one) => one.judge === judge).map(({ row, isYes }): Example => [row, isYes])
  return [
    ...own.flatMap((source) => read(judge, source.name, examplesOf(source))),
    ...read(judge, 'cases', EXAMPLES[judge]),
    ...read(judge, 'everyday', everyday),
  ]
}
