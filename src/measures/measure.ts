import type { JudgeType } from '../judges/verdict.ts'
import type { RowResult } from './result.ts'

/** Something that is measured on each row from 0 to 1, and that a gate can hold. */
export interface Measure {
  name: string
  /** A share of `yes` rows, or a mean of the rows' precision, or of how well they found the expected documents. */
  kind: 'rate' | 'precision' | 'recall'
  /** The type of its judge, where it has one. */
  type?: JudgeType
  /** The name of its aggregate. */
  metric: string
  /** Only a threshold of its own lets a row fail it. */
  strict?: boolean
  /** It grades retrieval, so context that the app did not retrieve earns nothing in a gate. */
  gradesRetrieval?: boolean
  /** It only sums up the other measures. */
  isSummary?: boolean
  /** A row's value, or `undefined` where it has none, as after an error. */
  value(result: RowResult): number | undefined
  /** For a row with no value: why a gate counts it as 0, or `undefined` where the measure does not apply to it. */
  missing(result: RowResult): Gap | undefined
  /** Why a row has its value. */
  reason(result: RowResult): string
}

/** Why a row that should have a value has none. */
export type Gap = 'error' | 'retrieval' | 'response'

/** Whether the measure would grade the row's stored context, which says nothing about the app. */
export function gradesStoredContext(measure: Measure, result: RowResult): boolean {
  return Boolean(measure.gradesRetrieval && result.storedContext)
}

/** The value that the app earned on a row. */
export function earnedValue(measure: Measure, result: RowResult): number | undefined {
  return gradesStoredContext(measure, result) ? undefined : measure.value(result)
}

/** Why a gate counts a row as 0 with no value, if it does. */
export function gapOf(measure: Measure, result: RowResult): Gap | undefined {
  if (measure.value(result) === undefined) return measure.missing(result)
  return gradesStoredContext(measure, result) ? 'retrieval' : undefined
}

/** A row's value as a threshold counts it: a gap is 0, so that losing a row never raises a rate. */
export function gatedValue(measure: Measure, result: RowResult): number | undefined {
  return gapOf(measure, result) ? 0 : measure.value(result)
}

/** Why a row has the value that a gate counts. */
export function gatedReason(measure: Measure, result: RowResult): string {
  if (result.appError !== undefined) return result.overall.rationale
  if (gapOf(measure, result) !== 'retrieval') return measure.reason(result)
  return `The app retrieved nothing${result.storedContext ? ", and the row's stored context does not count" : ''}.`
}
