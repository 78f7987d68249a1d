import { type Assessment, judgeOf } from '../judges/verdict.ts'
import { exceeds } from '../measures/intervals.ts'
import { hasError, type RowResult } from '../measures/result.ts'
import type { GateSpec, SetInfo } from '../measures/types.ts'
import { gatedValue, OVERALL, RECALL } from '../measures/values.ts'

/** One leak is one too many: only a threshold of their own lets these fail on a row. */
const STRICT = ['safety', 'no_pii']

/** Whether an eval set has anything to check on the whole. */
export function hasGates({ thresholds = {}, baseline, maxErrorRate }: GateSpec): boolean {
  return Object.keys(thresholds).length > 0 || baseline !== undefined || Boolean(maxErrorRate)
}

/** Whether a measure is judged on the whole set, so that its `no` leaves a row's test green. */
export function isGated({ thresholds = {}, baseline }: GateSpec, measure: string): boolean {
  if (measure in thresholds || judgeOf(measure) in thresholds) return true
  return !STRICT.includes(measure) && (baseline !== undefined || OVERALL in thresholds)
}

/** What a row's own test is held to. A filtered set cannot check its gates, so it has none to lean on. */
export function rowSpec({ spec, partial }: SetInfo): GateSpec {
  return partial === 'filtered' ? {} : spec
}

/** Whether a row misses the recall threshold by itself, as it must not where a filter has switched the gate off. */
export function missesRecall(result: RowResult, { spec, partial }: SetInfo): boolean {
  const alone = result.overall.rating === undefined
  const least = spec.thresholds?.[RECALL] ?? (alone ? 1 : 0)
  return partial === 'filtered' && exceeds(least, gatedValue(result, RECALL) ?? 1)
}

/** A judge that needs every chunk to pass has said `no` with its first, whatever became of the others. */
function saysNo(name: string, { rating, chunks }: Assessment): boolean {
  return rating ? rating === 'no' : name !== 'chunk_relevance' && !!chunks?.some((chunk) => chunk.rating === 'no')
}

/** Whether an eval row's own test passes. */
export function rowPasses(result: RowResult, info: SetInfo): boolean {
  const spec = rowSpec(info)
  if ((hasError(result) && !spec.maxErrorRate) || missesRecall(result, info)) return false
  // Recall is all that an unjudged row has, and it counts only under a gate.
  if (result.overall.rating === undefined) return result.documentRecall !== undefined && isGated(info.spec, RECALL)
  return Object.entries(result.judges).every(([name, assessment]) => !saysNo(name, assessment) || isGated(spec, name))
}
