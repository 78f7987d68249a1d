import { resolveSettings } from '../../config.ts'
import { judgeOf } from '../../judges/verdict.ts'
import { mean } from '../../measures/intervals.ts'
import { measureNamed } from '../../measures/list.ts'
import { overall } from '../../measures/overall.ts'
import { redact } from '../../models/auth/secrets.ts'
import type { Gate, GateOutcome, Lowering } from '../../results/gate.ts'
import { hasError, type RowResult } from '../../results/row-result.ts'
import type { BaselineSpec, SetInfo } from '../../results/set-info.ts'
import { openingOf } from '../../rows/script.ts'
import { withoutBytes } from '../../support/base64.ts'
import { messageOf, UsageError } from '../../support/errors.ts'
import { count, excerpt } from '../../support/text.ts'
import { baselineRowName, gateRows, listFirstFew, rowName } from '../gate-rows.ts'
import { compareText, inputsHash, sortedEntries } from '../inputs-hash.ts'
import { type Changes, canKeepRatings, changesSince, isRenewed, removedJudges } from './changes.ts'
import {
  type Baseline,
  type BaselineData,
  type BaselineRow,
  baselinePath,
  findBaseline,
  type StoredRating,
  shownPath,
  writeBaseline,
} from './file.ts'
import { describeRates, describeRow, mostlyFlakyNotices, unpairedNotices } from './messages.ts'
import { incompatibilities, type PairedRating, runRatings } from './pair.ts'
import { isRatcheted, ratchetGate } from './ratchet.ts'

/** Why these results cannot become a baseline, or `undefined` if they can. `others` are the set's other gates. */
export function whyNotRecorded(
  info: SetInfo,
  results: readonly RowResult[],
  others: readonly Gate[],
): string | undefined {
  const errors = results.filter(hasError).length
  if (errors > 0) return `${count(errors, 'row')} had an error. Fix that first.`
  const rerunError = results.flatMap(({ reruns = [] }) => reruns).find(({ error }) => error)?.error
  if (rerunError) return `a repeated run of a row had an error (${rerunError}). Fix that first.`
  const values = results.map((result) => runRatings(info, result).values)
  if (values.every((own) => Object.keys(own).length === 0)) return 'nothing was judged.'
  const failed = results.filter(({ passed }) => !passed).length
  if (failed > 0) return `${count(failed, 'row')} failed. Fix that first.`
  if (others.some(({ passed }) => !passed)) return 'the set failed another gate. Fix that first.'
  // A precision or recall above 0 can still fall, even where it is too low for a `yes`.
  const somePass = values.some(
    ({ [overall.name]: whole, ...own }) => whole || (Object.keys(own).length > 0 && Object.values(own).every(Boolean)),
  )
  const someScore = results.some(({ scores = {} }) => Object.values(scores).some(({ value }) => value))
  return somePass || someScore
    ? undefined
    : 'no row passes, and nothing could ever be worse than that. Fix the app or the rows first.'
}

/** A row's ratings in its first `runs` runs. */
function newRatings(info: SetInfo, result: RowResult, runs: number): BaselineRow['ratings'] {
  const all = [runRatings(info, result), ...(result.reruns ?? [])].slice(0, runs)
  const ratings: BaselineRow['ratings'] = {}
  for (const name of new Set(all.flatMap(({ values }) => Object.keys(values)))) {
    // A score that its scorer names is not among the judges, and the first run may not have it.
    const isKnown = name === overall.name || Object.hasOwn(info.judges, judgeOf(name))
    const isRate = isKnown && measureNamed(name, info.judges, [result]).kind === 'rate'
    const each = all.map(({ values: { [name]: value = 0 } }): StoredRating => (isRate ? (value ? 'yes' : 'no') : value))
    ratings[name] = new Set(each).size === 1 ? (each[0] as StoredRating) : each
  }
  return ratings
}

const runsOf = ({ reruns = [] }: RowResult): number => reruns.length + 1

/** The baseline of a run. Rows in `kept` keep their stored ratings, apart from the renewed ones. */
function toBaseline(info: SetInfo, results: readonly RowResult[], kept: Changes['paired'] | undefined): BaselineData {
  const { baseline, repeat, atLeast } = info.spec
  const spec = baseline as BaselineSpec
  const runs = kept ? spec.runs : results.reduce((least, result) => Math.min(least, runsOf(result)), spec.runs)
  const settings = resolveSettings({ model: 'offline' })
  const rows = results.map((result): BaselineRow => {
    const { row } = result
    const { stored, renewed } = kept?.get(row.request_id) ?? {}
    const ratings = [
      ...Object.entries(stored?.ratings ?? {}).filter(([name]) => !renewed?.has(name)),
      ...Object.entries(newRatings(info, result, runs)).filter(([name]) => !renewed || renewed.has(name)),
    ]
    const answer = result.privateBy ? undefined : row.response && redact(withoutBytes(row.response), settings)
    const isKept = renewed?.size === 0 && !(result.privateBy && stored?.response === row.response)
    return {
      id: row.request_id,
      request: excerpt(openingOf(row).request, 60),
      inputs: inputsHash(row, info.guidelines),
      ratings: Object.fromEntries(sortedEntries(Object.fromEntries(ratings))),
      response: spec.responses ? (isKept ? (stored?.response ?? answer) : answer) : undefined,
    }
  })
  const stamps = sortedEntries(info.judges).map(([name, { model, threshold, revision, prompt, rules, examples }]) => [
    name,
    { model, threshold, revision, prompt, rules, examples },
  ])
  rows.sort((a, b) => compareText(a.id, b.id))
  return { set: info.name, runs, repeat, atLeast, judges: Object.fromEntries(stamps), rows }
}

const rowNames = (results: readonly RowResult[]): string => listFirstFew(results.map(({ row }) => rowName(row)))

/** How a new baseline asks for less than the earlier one, if it does. */
function loweringOf(earlier: Baseline, changes: Changes, { runs }: BaselineData, info: SetInfo): Lowering | undefined {
  const { worse, compared } = changes
  const { removed } = compared.unpaired
  const judges = removedJudges(earlier, info)
  const reasons = [
    worse.length > 0 && `${count(worse.length, 'row')} got worse: ${rowNames(worse)}`,
    removed.length > 0 &&
      `${count(removed.length, 'row was', 'rows were')} removed: ${listFirstFew(removed.map(baselineRowName))}`,
    judges.length > 0 && `${count(judges.length, 'judge was', 'judges were')} removed: ${listFirstFew(judges)}`,
    ...incompatibilities(earlier, info),
    runs < earlier.runs && `the runs of each row fell from ${earlier.runs} to ${runs}`,
  ].filter((reason) => reason !== false)
  if (reasons.length === 0) return undefined
  return { reasons, worse: worse.map(({ row }) => row.request_id), removed: compared.comparison.removed }
}

/** The baseline that an update starts from. One that cannot be read is replaced only where nothing forbids a loss. */
function readEarlier(dir: string, info: SetInfo): { earlier?: Baseline; lowered?: Lowering } {
  try {
    return { earlier: findBaseline(dir, info) }
  } catch (thrown) {
    if (isRatcheted(info)) throw thrown
    return {
      lowered: { reasons: ['the earlier file could not be read, so nothing was compared'], worse: [], removed: [] },
    }
  }
}

function changeNotices({ compared, worse, better }: Changes): string[] {
  const accepted = [
    worse.length > 0 && `The new baseline accepts ${count(worse.length, 'row')} that got worse: ${rowNames(worse)}`,
    better.length > 0 && `The new baseline records ${count(better.length, 'row')} that got better: ${rowNames(better)}`,
  ].filter((notice) => notice !== false)
  return [
    ...(accepted.length > 0 ? accepted : ['No paired rating changed since the earlier baseline.']),
    ...unpairedNotices(compared),
  ]
}

/** Why a row counts as worse: by the measure that fell furthest or, for an edited row, by its verdict. */
function whyWorse(result: RowResult, { compared }: Changes): string {
  const fall = ({ before, now }: PairedRating): number => mean(before) - mean(now)
  const own = compared.measures.flatMap((measure) => {
    const rating = compared.ratings.get(measure.name)?.find((one) => one.result === result)
    return rating ? { measure, rating } : []
  })
  const [worst] = own.sort((a, b) => fall(b.rating) - fall(a.rating))
  if (worst) return `${worst.measure.name} ${describeRow(worst.measure, worst.rating)}`
  return `It was edited, and scores less than it did.${result.overall.rating === 'no' ? ` ${result.overall.rationale}` : ''}`
}

/** What a reader should know of the rows that were recorded: those that are flaky, and the new ones that fail. */
function rowNotices({ rows }: BaselineData, recorded: readonly RowResult[], changes: Changes | undefined): string[] {
  const ratings = new Map(rows.map((row) => [row.id, row.ratings]))
  const added = new Set(changes?.compared.comparison.added)
  const flaky = recorded.filter(({ row }) => Object.values(ratings.get(row.request_id) ?? {}).some(Array.isArray))
  const failing = recorded.filter(
    ({ row: { request_id: id } }) => added.has(id) && ratings.get(id)?.[overall.name] === 'no',
  )
  return [
    failing.length > 0 &&
      `${count(failing.length, 'new row is', 'new rows are')} recorded as failing: ${rowNames(failing)}`,
    flaky.length > 0 && `${count(flaky.length, 'row is', 'rows are')} flaky: ${rowNames(flaky)}`,
  ].filter((notice) => notice !== false)
}

const MISSING_RUNS =
  'The other runs are missing, so the gate is less sharp. Run the set, or each of its shards, with -u and a cache mode that allows calls.'

/** Writes a run as the set's baseline, with notices of what changed. Throws where `whyNotRecorded` gives a reason. */
export function recordBaseline(
  info: SetInfo,
  results: readonly RowResult[],
  dir: string,
  others: readonly Gate[],
): GateOutcome {
  const refusal = whyNotRecorded(info, results, others)
  if (refusal) throw new UsageError(`No baseline was written, since ${refusal}`)
  const spec = info.spec.baseline as BaselineSpec
  const { earlier, lowered: unread } = readEarlier(dir, info)
  const changes = earlier && changesSince(earlier, info, results)
  const renewed = changes ? results.filter((result) => isRenewed(changes, result)) : results
  const keepsRatings =
    earlier && canKeepRatings(earlier, info) && renewed.every((result) => runsOf(result) >= spec.runs)
  const baseline = toBaseline(info, results, keepsRatings ? changes?.paired : undefined)
  const lowered = earlier && changes ? loweringOf(earlier, changes, baseline, info) : unread
  const comparison = changes?.compared.comparison
  const missingRuns = baseline.runs < spec.runs ? [MISSING_RUNS] : []
  if (lowered && isRatcheted(info)) {
    const rows = gateRows(changes?.worse ?? [], (result) => whyWorse(result, changes as Changes))
    return { gates: [{ ...ratchetGate(info, lowered), ...rows }], notices: missingRuns, comparison }
  }
  const path = baselinePath(dir, info)
  try {
    if (!writeBaseline(path, baseline)) {
      const notices = [`The baseline ${shownPath(path)} is up to date.`, ...mostlyFlakyNotices(baseline, spec)]
      return { gates: [], notices, comparison }
    }
  } catch (thrown) {
    throw new UsageError(`The baseline could not be written: ${messageOf(thrown)}`)
  }
  const recorded = keepsRatings ? renewed : results
  const which =
    recorded.length < results.length
      ? `with new ratings for ${count(recorded.length, 'row')}`
      : `from ${count(baseline.runs, 'run')} of each row`
  const notices = [
    `Wrote the baseline ${shownPath(path)} ${which}: ${describeRates(info, results, changes?.compared)}. Commit it.`,
    ...(changes ? changeNotices(changes) : []),
    ...rowNotices(baseline, recorded, changes),
    ...mostlyFlakyNotices(baseline, spec),
    ...missingRuns,
  ]
  return { gates: [], notices, comparison, wroteBaseline: true, ...(lowered && { lowered }) }
}
