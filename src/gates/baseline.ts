import { relative } from 'node:path'
import { projectRoot } from '../config.ts'
import { judgeOf } from '../judges/verdict.ts'
import { fewestFlips } from '../measures/paired-test.ts'
import { hasError, type RowResult } from '../measures/result.ts'
import type { Change, Comparison, Gate, GateOutcome, GateSpec, JudgeStamp, SetInfo } from '../measures/types.ts'
import { gatedValue, gateRows, measureNames, OVERALL, RECALL, reasonFor } from '../measures/values.ts'
import { messageOf } from '../support/errors.ts'
import { count, percent } from '../support/text.ts'
import { type Baseline, baselinePath, readBaseline, toBaseline, writeBaseline } from './baseline-file.ts'
import { compare } from './compare.ts'
import { isGated } from './policy.ts'

/** When baselines are written, as with snapshots: `all` under `-u`, `none` in CI, and `new` otherwise. */
export type UpdateMode = 'all' | 'new' | 'none'

/** The mode where no runner sets one and `-u` is not given. */
export function defaultUpdateMode(): UpdateMode {
  return /^(|0|false)$/i.test(process.env.CI ?? '') ? 'new' : 'none'
}

type Limits = NonNullable<GateSpec['baseline']>

const ACCEPT = 'If that is intended, run the whole set with -u and commit the new baseline.'
/** A set is called small where the test cannot see a drop of this size. */
const MODEST_DROP = 0.1

const failure = (message: string, rest?: Partial<Gate>): Gate => ({ kind: 'baseline', passed: false, message, ...rest })

function whatChanged(before: JudgeStamp, now: JudgeStamp): string[] {
  const changes = [
    before.model !== now.model && `the model changed from ${before.model} to ${now.model}`,
    before.prompt !== now.prompt && 'the prompt changed',
    before.examples !== now.examples && 'the examples changed',
    before.threshold !== now.threshold &&
      before.model === now.model &&
      `the score threshold changed from ${before.threshold} to ${now.threshold}`,
  ]
  return changes.filter((change) => change !== false)
}

/** The ways in which the judges differ from the baseline's, each with the judges that it holds for. */
function incomparable(baseline: Baseline, info: SetInfo): string[] {
  const judgesBy = new Map<string, string[]>()
  for (const [name, now] of Object.entries(info.judges)) {
    const before = baseline.judges[name]
    for (const change of before ? whatChanged(before, now) : []) {
      judgesBy.set(change, [...(judgesBy.get(change) ?? []), name])
    }
  }
  return [...judgesBy].map(([change, names]) => `${change} (${names.join(', ')})`)
}

function describeChange(measure: string, change: Change, { alpha, maxDrop }: Limits): string {
  const { before, after, pairs, worse, better, p, regressed } = change
  const sure = p < 0.001 ? 'p < 0.001' : `p = ${p.toFixed(3)}`
  const facts = `from ${percent(before)} to ${percent(after)} on ${count(pairs, 'paired row')}: ${worse} worse, ${better} better`
  if (!regressed) return `${measure} went ${facts} (${sure}).`
  const why = p < alpha ? `Noise is unlikely (${sure}, alpha ${alpha}).` : `That is over maxDrop, ${maxDrop} (${sure}).`
  return `${measure} fell ${facts}. ${why} ${ACCEPT}`
}

function changeGate(measure: string, comparison: Comparison, results: readonly RowResult[], limits: Limits): Gate {
  const change = comparison.changes[measure] as Change
  const isGone = results.every((result) => gatedValue(result, measure) === undefined)
  const message = `${isGone ? `${measure} rated no row in this run, which counts as no. ` : ''}${describeChange(measure, change, limits)}`
  if (!change.regressed) return { kind: 'baseline', measure, passed: true, message }
  const worse = comparison.flips.filter((flip) => flip.measure === measure && flip.from > (flip.to ?? 0))
  const ids = new Set(worse.map(({ id }) => id))
  const flipped = results.filter(({ row }) => ids.has(row.request_id))
  return failure(message, { measure, ...gateRows(flipped, (result) => reasonFor(result, measure)) })
}

const someOf = (ids: string[]): string => `${ids.slice(0, 5).join(', ')}${ids.length > 5 ? ', …' : ''}`

function noticesOf(baseline: Baseline, info: SetInfo, comparison: Comparison, results: readonly RowResult[]): string[] {
  const notices: string[] = []
  for (const [name, { revision }] of Object.entries(info.judges)) {
    const before = baseline.judges[name]?.revision
    if (before === undefined || before === revision) continue
    notices.push(`The baseline has revision ${before} of ${name}, and this is ${revision}. Renew it with -u.`)
  }
  for (const how of ['added', 'edited', 'removed'] as const) {
    const ids = comparison[how]
    if (ids.length > 0)
      notices.push(`${count(ids.length, 'row')} ${how} since the baseline, not paired: ${someOf(ids)}`)
  }
  const unpaired = new Set([...comparison.added, ...comparison.edited])
  const failing = results.filter(({ row, overall }) => overall.rating === 'no' && unpaired.has(row.request_id))
  if (failing.length > 0) {
    const named = failing.map(({ row, overall }) => `${row.request_id} (${overall.rootCause})`)
    notices.push(`${count(failing.length, 'unpaired row fails', 'unpaired rows fail')}: ${someOf(named)}`)
  }
  return notices
}

/** Rows that pair can still have gained a rating, which has nothing to be held against. */
function newRatingNotices(
  { changes, added, edited }: Comparison,
  baseline: Baseline,
  results: readonly RowResult[],
): string[] {
  const earlier = new Map(baseline.rows.map(({ id, ratings }) => [id, ratings]))
  for (const id of [...added, ...edited]) earlier.delete(id)
  return Object.keys(changes).flatMap((measure) => {
    const gained = results.filter((result) => {
      const ratings = earlier.get(result.row.request_id)
      return ratings && !(measure in ratings) && gatedValue(result, measure) !== undefined
    })
    const failing = gained.filter((result) => gatedValue(result, measure) === 0).map(({ row }) => row.request_id)
    const which = failing.length > 0 ? ` ${failing.length} of them fail: ${someOf(failing)}` : ''
    const notice = `${measure} rates ${count(gained.length, 'row')} that it did not in the baseline, so not paired.${which}`
    return gained.length > 0 ? notice : []
  })
}

function smallSetNotice(tested: Change[], { alpha, maxDrop }: Limits): string[] {
  const flips = fewestFlips(alpha, tested.length)
  const pairs = Math.max(...tested.map((change) => change.pairs))
  if (flips / pairs < MODEST_DROP || maxDrop < MODEST_DROP) return []
  return [
    `This set is too small to show a modest drop: it has ${count(pairs, 'paired row')}, the paired test needs ${flips} to get worse, and maxDrop a fall of over ${Math.round(maxDrop * 100)} points. Add rows, or lower maxDrop.`,
  ]
}

/** Holds a whole run against a baseline. */
export function checkAgainst(baseline: Baseline, info: SetInfo, results: readonly RowResult[]): GateOutcome {
  const limits = info.spec.baseline as Limits
  const differences = incomparable(baseline, info)
  if (differences.length > 0) {
    return { gates: [failure(`The baseline is not comparable: ${differences.join('; ')}. ${ACCEPT}`)], notices: [] }
  }
  const comparison = compare(baseline, info, results, limits)
  const notices = noticesOf(baseline, info, comparison, results)
  const tested = Object.keys(comparison.changes).filter((measure) => measure !== OVERALL)
  if (tested.length === 0) {
    const message = `No row pairs with the baseline, so there is nothing to compare: every id, request, expectation or guideline is new. ${ACCEPT}`
    return { gates: [failure(message)], notices, comparison }
  }
  const gates = tested.map((measure) => changeGate(measure, comparison, results, limits))
  // A judge that leans on the baseline alone, and is not in it, would be held to nothing at all.
  for (const measure of measureNames(results)) {
    if (measure in comparison.changes || measure === OVERALL || !isGated(info.spec, measure)) continue
    const { thresholds = {} } = info.spec
    const message = `The baseline has no paired row for ${measure}. Run the whole set with -u and commit the new baseline.`
    if (measure in thresholds || judgeOf(measure) in thresholds || measure === RECALL) notices.push(message)
    else gates.push(failure(message, { measure }))
  }
  const changes = tested.map((measure) => comparison.changes[measure] as Change)
  return {
    gates,
    notices: [...notices, ...newRatingNotices(comparison, baseline, results), ...smallSetNotice(changes, limits)],
    comparison,
  }
}

/** Checks a whole run against its stored baseline, or writes that baseline, as `mode` says. */
export function baselineGates(
  info: SetInfo,
  results: readonly RowResult[],
  dir: string,
  mode: UpdateMode,
): GateOutcome {
  const path = baselinePath(dir, info.name)
  const shown = relative(projectRoot(), path)
  const fail = (message: string): GateOutcome => ({ gates: [failure(message)], notices: [] })
  try {
    const baseline = mode === 'all' ? undefined : readBaseline(path, shown)
    if (baseline) return checkAgainst(baseline, info, results)
  } catch (thrown) {
    return fail(messageOf(thrown))
  }
  if (mode === 'none') {
    return fail(`There is no baseline at ${shown}, and CI writes none. Run the set locally, and commit that file.`)
  }
  const errors = results.filter(hasError).length
  if (errors > 0) return fail(`No baseline was written, since ${count(errors, 'row')} had an error. Mend that first.`)
  if (measureNames(results).length === 0) return fail('No baseline was written, since nothing was judged.')
  try {
    writeBaseline(path, toBaseline(info, results))
  } catch (thrown) {
    return fail(`The baseline could not be written: ${messageOf(thrown)}`)
  }
  return { gates: [], notices: [`Wrote the baseline ${shown}. Commit it.`] }
}
