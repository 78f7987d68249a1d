import { type Assessment, columnPrefix, judgeOf, type Rating } from '../../judges/verdict.ts'
import { RESULTS_VERSION_COLUMN, type Row } from '../../rows/row.ts'

/** An earlier run's verdicts, labels and measurements, which would contradict the correction or outrank it. */
const EARLIER_RESULT = /^(?:response|retrieval|agent|guardrail|assertion|label)\/|^model_error_message$/
/** Without its id, a row can be pasted twice into one file, with a correction for each of two judges. */
const BOOKKEEPING = ['request_id', 'set', RESULTS_VERSION_COLUMN]

/** The other rating. */
export function opposite(rating: Rating): Rating {
  return rating === 'yes' ? 'no' : 'yes'
}

/**
 * A row's inputs with a judge's rating set to `rating`, as one line of JSON that serves both as a few-shot example
 * and as a calibration label. Of a per-chunk judge's ratings, only that of `chunk` is given.
 */
export function correctedExample(
  row: Row,
  name: string,
  { type }: Pick<Assessment, 'type'>,
  rating: Rating,
  chunk?: number,
): string {
  const inputs = Object.entries(row).filter(([column]) => !EARLIER_RESULT.test(column) && !BOOKKEEPING.includes(column))
  const example: Record<string, unknown> = Object.fromEntries(inputs)
  let judge = name
  if (name.startsWith('guideline_adherence/') && row.guidelines && !Array.isArray(row.guidelines)) {
    // A calibration reads one rating for all of a row's guidelines, so the example keeps only the list that was rated.
    judge = judgeOf(name)
    example.guidelines = row.guidelines[name.slice(judge.length + 1)]
  }
  const prefix = columnPrefix(judge, type)
  if (chunk === undefined) example[`${prefix}/rating`] = rating
  else example[`${prefix}/ratings`] = row.retrieved_context?.map((_, index) => (index === chunk ? rating : null))
  return JSON.stringify(example)
}
