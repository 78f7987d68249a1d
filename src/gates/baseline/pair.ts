import { judgeOf } from '../../judges/verdict.ts'
import { exceeds, mean } from '../../measures/intervals.ts'
import { measureNamed, measuresOf } from '../../measures/list.ts'
import { earnedValue, type Measure, shareOfRuns } from '../../measures/measure.ts'
import { overallOf } from '../../measures/overall.ts'
import { outcomesOf, type Ratings, type RowResult } from '../../results/row-result.ts'
import type { BaselineSpec, JudgeStamp, SetInfo } from '../../results/set-info.ts'
import type { Row } from '../../rows/row.ts'
import { inputsHash } from '../inputs-hash.ts'
import { firstError } from '../thresholds.ts'
import { isFlaky, levelFor } from './confirm.ts'
import { type Baseline, type BaselineRow, isNumeric, storedValues } from './file.ts'

/** A row of this run and its baseline entry, with the same id and inputs. */
export interface Pair {
  stored: BaselineRow
  result: RowResult
}

/** One rating of a pair: its value in each run of the baseline, and in each run now. */
export interface PairedRating extends Pair {
  measure: string
  before: number[]
  /** A missing rating is 0, or a broken retriever would take its worst rows out of the test. */
  now: number[]
  /** Whether the first run has no value for a rating that the baseline has. */
  isLost: boolean
  /** Whether it is yes or no, and not a precision, recall or score. */
  isRate: boolean
  /** A flip is confirmed where noise would give it this seldom for each flaky rating. */
  level: number
  /** Whether it fails the gate by itself if its drop is confirmed. */
  canBreak: boolean
  /** It is a flaky score whose first run fell by `maxDrop` or less. Only the paired test can tell that from noise. */
  isSlightDrop?: boolean
}

/** The rows that have no pair. */
export interface Unpaired {
  added: Row[]
  edited: Row[]
  removed: BaselineRow[]
}

/** Whether a row asks and expects what it did in the baseline. */
export function asksTheSame({ inputs }: BaselineRow, row: Row, { hashedInputs }: Baseline, info: SetInfo): boolean {
  const matches = (hashed: Row): boolean => inputs === inputsHash(hashed, info.guidelines, hashedInputs)
  if (matches(row)) return true
  // Some baselines were hashed without an inferred reference that no judge needs.
  return (
    Boolean(info.reading?.hasOptionalReference) &&
    matches({ ...row, expected_response: undefined, acceptable_responses: undefined })
  )
}

/** Pairs a run's rows with its baseline's, by their ids. */
export function pairRows(
  baseline: Baseline,
  info: SetInfo,
  results: readonly RowResult[],
): { pairs: Pair[]; unpaired: Unpaired } {
  const unseen = new Map(baseline.rows.map((row) => [row.id, row]))
  const pairs: Pair[] = []
  const added: Row[] = []
  const edited: Row[] = []
  for (const result of results) {
    const id = result.row.request_id
    const stored = unseen.get(id)
    unseen.delete(id)
    if (!stored) added.push(result.row)
    else if (!asksTheSame(stored, result.row, baseline, info)) edited.push(result.row)
    else pairs.push({ stored, result })
  }
  return { pairs, unpaired: { added, edited, removed: [...unseen.values()] } }
}

function ratingsOn(measures: Measure[], result: RowResult): Ratings {
  const values: Ratings['values'] = {}
  for (const measure of measures) {
    const value = earnedValue(measure, result)
    if (value !== undefined) values[measure.name] = value * shareOfRuns(measure, result)
  }
  const error = firstError(result)
  return error ? { values, error } : { values }
}

/** The ratings of one run of a row, as a new baseline stores them. */
export function runRatings(info: SetInfo, result: RowResult): Ratings {
  return ratingsOn(measuresOf(info, [result]), result)
}

/** The ratings of one run of a row, with the baseline's judges and by its rules. */
export function comparableRatings(baseline: Baseline, info: SetInfo, { stored, result }: Pair): Ratings {
  // A judge that was added since must not make `overall` look worse.
  const outcomes = Object.entries(outcomesOf(result))
  const known = outcomes.filter(([name]) => (result.scores?.[name]?.scorer ?? judgeOf(name)) in baseline.judges)
  let comparable = result
  if (known.length < outcomes.length) {
    comparable = { ...result, overall: overallOf(Object.fromEntries(known), result.appError) }
  }
  if (baseline.creditsEmptyAnswers) comparable = { ...comparable, saidNothing: undefined }
  if (baseline.creditsUnearned) comparable = { ...comparable, storedContext: false, vacuous: undefined }
  const measures = Object.keys(stored.ratings).map((name) => measureNamed(name, info.judges, [result]))
  return ratingsOn(measures, comparable)
}

/** Each rating that the baseline has for a pair. */
export function pairedRatings(baseline: Baseline, info: SetInfo, pair: Pair): PairedRating[] {
  const { alpha, maxDrop } = info.spec.baseline as BaselineSpec
  const first = comparableRatings(baseline, info, pair).values
  const reruns = (pair.result.reruns ?? []).filter(({ isFatal }) => !isFatal)
  const runs = [first, ...reruns.map(({ values, comparable = values }) => comparable)]
  return Object.entries(pair.stored.ratings).map(([measure, rating]) => {
    const before = storedValues(baseline, rating)
    const now = runs.map((values) => values[measure] ?? 0)
    const isRate = !isNumeric(rating)
    const hasFallen = isRate ? (now[0] as number) < Math.min(...before) : exceeds(mean(before) - mean(now), maxDrop)
    const isScore = !isRate && measureNamed(measure, info.judges, [pair.result]).kind === 'score'
    const drop = mean(before) - (now[0] as number)
    return {
      stored: pair.stored,
      result: pair.result,
      measure,
      before,
      now,
      isLost: first[measure] === undefined,
      isRate,
      level: levelFor(alpha, baseline.flakyRatings),
      canBreak: baseline.confirmsEachRow && hasFallen,
      isSlightDrop: isScore && isFlaky({ before }) && drop > 0 && !exceeds(drop, maxDrop),
    }
  })
}

function judgeChanges(before: JudgeStamp, now: JudgeStamp): string[] {
  const changes = [
    before.model !== now.model && `the model changed from ${before.model} to ${now.model}`,
    before.prompt !== now.prompt && 'the prompt changed',
    before.rules !== now.rules && '"toolCalls" changed',
    before.examples !== now.examples && 'the examples changed',
    before.threshold !== now.threshold &&
      before.model === now.model &&
      `the score threshold changed from ${before.threshold} to ${now.threshold}`,
  ]
  return changes.filter((change) => change !== false)
}

/** Why a run cannot be compared with the baseline, such as `the prompt changed (tone, polite)`. */
export function incompatibilities(baseline: Baseline, info: SetInfo): string[] {
  const judgesBy = new Map<string, string[]>()
  for (const [name, now] of Object.entries(info.judges)) {
    const before = baseline.judges[name]
    for (const change of before ? judgeChanges(before, now) : []) {
      judgesBy.set(change, [...(judgesBy.get(change) ?? []), name])
    }
  }
  const changes = [...judgesBy].map(([change, names]) => `${change} (${names.join(', ')})`)
  const [before, now] = [baseline, info.spec].map(({ repeat = 1, atLeast = repeat }) =>
    atLeast === repeat ? String(repeat) : `${atLeast} of ${repeat}`,
  )
  return before === now ? changes : [...changes, `repeat changed from ${before} to ${now}`]
}
