import { exceeds, mean } from '../measures/intervals.ts'
import { errorsOf, hasError, type RowResult } from '../measures/result.ts'
import type { Gate, GateOutcome, SetInfo } from '../measures/types.ts'
import { gatedValue, gateRows, RECALL, ratedValue, reasonFor } from '../measures/values.ts'
import { count, percent } from '../support/text.ts'
import { baselineGates, type UpdateMode } from './baseline.ts'

/** Where baselines are kept, and whether they may be written. */
export interface BaselineStore {
  dir: string
  mode: UpdateMode
}

/** The error of a threshold that has nothing to hold. */
export function ratedNoRow(measure: string): string {
  return `${measure} has a threshold, but rated no row. Give the rows the inputs that it needs, or take the threshold out.`
}

function thresholdGate(measure: string, least: number, results: readonly RowResult[]): Gate {
  const gate = { kind: 'threshold', measure } as const
  const values = results.flatMap((result) => gatedValue(result, measure) ?? [])
  const errors = values.length - results.filter((result) => ratedValue(result, measure) !== undefined).length
  if (values.length === errors) {
    const allErrors = errors > 0 && results.some(hasError)
    return { ...gate, passed: false, message: allErrors ? `${measure} rated no row, for errors.` : ratedNoRow(measure) }
  }
  const passed = !exceeds(least, mean(values))
  const rows = `${values.length < results.length ? `${values.length} of ` : ''}${count(results.length, 'row')}`
  const unrated =
    measure === RECALL ? `${count(errors, 'row')} with no retrieval as 0` : `${count(errors, 'error')} as no`
  // 66.7% is not below 66.7%.
  const digits = !passed && percent(mean(values)) === percent(least) ? 3 : 1
  const message = `${measure} is ${percent(mean(values), digits)} on ${rows}${errors > 0 ? `, counting ${unrated}` : ''}, ${passed ? 'which meets' : 'below'} its threshold of ${percent(least, digits)}.`
  if (passed) return { ...gate, passed, message }
  const below = results.filter((result) => (gatedValue(result, measure) ?? 1) < 1)
  return { ...gate, passed, message, ...gateRows(below, (result) => reasonFor(result, measure)) }
}

/** Fails where more than `most` of the rows ended in an error, or all of them did. */
export function errorGate(most: number, results: readonly RowResult[]): Gate {
  const errored = results.filter(hasError)
  const passed = !exceeds(errored.length / results.length, most) && errored.length < results.length
  const limit = most > 0 ? `; maxErrorRate is ${percent(most)}` : ''
  const message = `${errored.length} of ${count(results.length, 'row')} ended in an error${limit}.`
  const firstError = (result: RowResult): string => errorsOf(result)[0]?.join(': ') ?? ''
  return { kind: 'errors', passed, message, ...(!passed && gateRows(errored, firstError)) }
}

/** Checks the gates of an eval set on all its rows. It writes the baseline where that is due. */
export function checkEvalGates(info: SetInfo, results: readonly RowResult[], store: BaselineStore): GateOutcome {
  const { thresholds = {}, maxErrorRate, baseline } = info.spec
  const gates = Object.entries(thresholds).map(([measure, least]) => thresholdGate(measure, least, results))
  if (maxErrorRate || results.some(hasError)) gates.push(errorGate(maxErrorRate ?? 0, results))
  if (!baseline) return { gates, notices: [] }
  const outcome = baselineGates(info, results, store.dir, store.mode)
  return { ...outcome, gates: [...gates, ...outcome.gates] }
}
