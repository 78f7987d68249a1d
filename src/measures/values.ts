import { type Assessment, judgeOf } from '../judges/verdict.ts'
import { excerpt } from '../support/text.ts'
import { inCauseOrder, type RowResult } from './result.ts'
import type { Gate, GateRow } from './types.ts'

/** The measures that are not judges. */
export const OVERALL = 'overall'
export const RECALL = 'document_recall'

const MAX_GATE_ROWS = 200

/** The measures that rows have, in the order of a report. */
export function measureNames(results: readonly RowResult[]): string[] {
  const judges = new Set<string>()
  for (const result of results) for (const name of Object.keys(result.judges)) judges.add(name)
  return [
    ...inCauseOrder(judges),
    ...(results.some(({ documentRecall }) => documentRecall !== undefined) ? [RECALL] : []),
    ...(results.some(({ overall }) => overall.rating) ? [OVERALL] : []),
  ]
}

/** A judge's assessments of a row. `guideline_adherence` stands for all its named lists. */
function assessmentsOf({ judges }: RowResult, measure: string): Assessment[] {
  return Object.entries(judges).flatMap(([name, assessment]) =>
    name === measure || judgeOf(name) === measure ? assessment : [],
  )
}

/** A row's value from 0 to 1 on a measure, or `undefined` where it has none, as after an error. */
export function ratedValue(result: RowResult, measure: string): number | undefined {
  if (measure === RECALL) return result.documentRecall
  if (measure === OVERALL) return result.overall.rating && Number(result.overall.rating === 'yes')
  const assessments = assessmentsOf(result, measure)
  if (assessments.length === 0 || assessments.some(({ error }) => error)) return undefined
  return Math.min(...assessments.map(({ precision, rating }) => precision ?? Number(rating === 'yes')))
}

/** The same as a gate counts it. An error is a `no`, and a row that expects documents and got none has no recall. */
export function gatedValue(result: RowResult, measure: string): number | undefined {
  const value = ratedValue(result, measure)
  if (value !== undefined) return value
  if (measure === RECALL) return result.row.expected_retrieved_context && 0
  return result.unjudged?.includes(judgeOf(measure)) || assessmentsOf(result, measure).length > 0 ? 0 : undefined
}

/** Why a row has its value on a measure. */
export function reasonFor(result: RowResult, measure: string): string {
  if (measure === OVERALL || result.appError !== undefined) return result.overall.rationale
  if (measure === RECALL) {
    const found = new Set(result.row.retrieved_context?.map(({ doc_uri }) => doc_uri))
    const missed = result.row.expected_retrieved_context?.filter(({ doc_uri }) => !found.has(doc_uri))
    return missed ? `Not retrieved: ${missed.map(({ doc_uri }) => doc_uri).join(', ')}` : 'It expects no documents.'
  }
  const assessments = assessmentsOf(result, measure)
  const cause = assessments.find(({ rating }) => rating !== 'yes') ?? assessments[0]
  return cause?.error ? `Error: ${cause.error}` : (cause?.rationale ?? `${measure} did not rate it.`)
}

/** The rows behind a failed gate, each with its `detail`. */
export function gateRows(
  results: readonly RowResult[],
  detail: (result: RowResult) => string,
): Pick<Gate, 'rows' | 'rowCount'> {
  const rows = results.slice(0, MAX_GATE_ROWS).map(
    (result): GateRow => ({
      id: result.row.request_id,
      request: excerpt(result.row.request, 80),
      detail: excerpt(detail(result), 400),
    }),
  )
  return { rows, rowCount: results.length }
}
