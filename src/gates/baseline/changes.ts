// What `-u` changes in a baseline. A rating keeps its stored runs until the new ones confirm that it has changed.

import { judgeOf } from '../../judges/verdict.ts'
import { exceeds, mean } from '../../measures/intervals.ts'
import { overall } from '../../measures/overall.ts'
import type { RowResult } from '../../results/row-result.ts'
import type { BaselineSpec, SetInfo } from '../../results/set-info.ts'
import { type Compared, compare } from './compare.ts'
import { isFlaky, isLasting, isOpen, sideOf } from './confirm.ts'
import { type Baseline, type BaselineRow, isNumeric, storedValues } from './file.ts'
import { isSettling, RUNS_TO_SETTLE } from './flaky.ts'
import { incompatibilities, type PairedRating, runRatings } from './pair.ts'

/** How a run differs from the baseline that it updates. */
export interface Changes {
  compared: Compared
  /** The paired rows by id, each with the measures to record again. Any other row is recorded whole. */
  paired: Map<string, { stored: BaselineRow; renewed: Set<string> }>
  worse: RowResult[]
  better: RowResult[]
}

/** The judges that have ratings in a baseline, and are no longer in the set. */
export function removedJudges({ judges, rows }: Baseline, info: SetInfo): string[] {
  const rated = new Set(rows.flatMap(({ ratings }) => Object.keys(ratings).map(judgeOf)))
  return Object.keys(judges).filter((name) => rated.has(name) && !Object.hasOwn(info.judges, name))
}

const isOfRemovedJudge = ({ measure }: PairedRating, { judges }: Baseline, info: SetInfo): boolean =>
  Object.hasOwn(judges, judgeOf(measure)) && !Object.hasOwn(info.judges, judgeOf(measure))

/** Whether a baseline's ratings can stand beside new ones. If not, an update records every row again. */
export function canKeepRatings(earlier: Baseline, info: SetInfo): boolean {
  const { runs } = info.spec.baseline as BaselineSpec
  return earlier.runs === runs && !earlier.creditsUnearned && incompatibilities(earlier, info).length === 0
}

/** Whether running a row again can tell a change from noise. */
export function canConfirm(earlier: Baseline, info: SetInfo): boolean {
  const { runs } = info.spec.baseline as BaselineSpec
  return earlier.runs > 1 && runs > 1 && incompatibilities(earlier, info).length === 0
}

/** Whether an update needs another run of a rating, to tell if it has changed. */
export function mayHaveChanged(rating: PairedRating, earlier: Baseline, info: SetInfo): boolean {
  const maySettle = rating.now.length < RUNS_TO_SETTLE && isSettling(rating, earlier)
  return !isOfRemovedJudge(rating, earlier, info) && (isOpen(rating) || maySettle)
}

/** -1 for a rating that got worse, 1 for one that got better, and else 0. */
function directionOf(rating: PairedRating, earlier: Baseline, isConfirmable: boolean): number {
  const sides = rating.now.map((value) => sideOf(value, rating.before))
  const side = sides[0] as number
  if (!isConfirmable) return sides.every((other) => other === side) ? side : 0
  // As in the gate, a drop whose reruns are missing counts, and such a rise does not.
  if (isLasting(rating) || (side < 0 && isOpen(rating))) return side
  return Number(rating.now.length >= RUNS_TO_SETTLE && isSettling(rating, earlier))
}

/** The measures that would still fail the gate once the `changed` ratings are accepted: those with a wide, shallow drop. */
function stillFailing(
  earlier: Baseline,
  info: SetInfo,
  results: readonly RowResult[],
  changed: PairedRating[],
): string[] {
  const rows = new Map(earlier.rows.map((row) => [row.id, row]))
  for (const { stored, measure, now } of changed) {
    const row = rows.get(stored.id) as BaselineRow
    rows.set(row.id, { ...row, ratings: { ...row.ratings, [measure]: now[0] as number } })
  }
  const { findings } = compare({ ...earlier, rows: [...rows.values()] }, info, results)
  return [...findings].flatMap(([name, finding]) => (finding ? name : []))
}

/** Whether most runs of an edited row are below what its earlier form scored, so that an edit cannot hide a drop. */
function fellWithEdit(earlier: Baseline, info: SetInfo, stored: BaselineRow, result: RowResult): boolean {
  const { maxDrop } = info.spec.baseline as BaselineSpec
  const runs = [runRatings(info, result), ...(result.reruns ?? [])]
  return Object.entries(stored.ratings).some(([name, rating]) => {
    const before = storedValues(earlier, rating)
    const least = Math.min(...before) - (isNumeric(rating) && isFlaky({ before }) ? maxDrop : 0)
    return runs.filter(({ values }) => exceeds(least, values[name] ?? 0)).length > runs.length / 2
  })
}

/** What has changed since `earlier`, by the runs that the rows have so far. */
export function changesSince(earlier: Baseline, info: SetInfo, results: readonly RowResult[]): Changes {
  const compared = compare(earlier, info, results)
  const isConfirmable = canConfirm(earlier, info)
  const all = [...compared.ratings.values()].flat()
  const isRemoved = (rating: PairedRating): boolean => isOfRemovedJudge(rating, earlier, info)
  const changed = new Set(
    all.filter((rating) => isRemoved(rating) || directionOf(rating, earlier, isConfirmable) !== 0),
  )
  const fallen = new Set(stillFailing(earlier, info, results, [...changed]))
  const paired: Changes['paired'] = new Map()
  const [worse, better] = [new Set<RowResult>(), new Set<RowResult>()]
  for (const { stored, result } of compared.pairs) {
    const gained = Object.keys(runRatings(info, result).values).filter((name) => !Object.hasOwn(stored.ratings, name))
    // An older format may have passed an empty answer, and the one that is written does not.
    const losesCredit = earlier.creditsEmptyAnswers && result.saidNothing && stored.ratings[overall.name] === 'yes'
    if (losesCredit) worse.add(result)
    const renewed = gained.length > 0 || losesCredit ? [...gained, overall.name] : []
    paired.set(stored.id, { stored, renewed: new Set(renewed) })
  }
  for (const rating of all) {
    const { stored, result, measure, before, now } = rating
    if (!changed.has(rating) && !fallen.has(measure)) continue
    const renewed = paired.get(stored.id)?.renewed.add(measure)
    const direction = directionOf(rating, earlier, isConfirmable) || -Number(exceeds(mean(before), mean(now)))
    // `overall` must not claim more than the judges that it sums up.
    if (direction < 0) renewed?.add(overall.name)
    // A row that passes because a judge has gone is no better, and the judge is named in place of its rows.
    if (isRemoved(rating) || (measure === overall.name && direction > 0)) continue
    if (direction !== 0) (direction < 0 ? worse : better).add(result)
  }
  const earlierRows = new Map(earlier.rows.map((row) => [row.id, row]))
  for (const result of results) {
    const stored = earlierRows.get(result.row.request_id)
    if (stored && !paired.has(stored.id) && fellWithEdit(earlier, info, stored, result)) worse.add(result)
  }
  return {
    compared,
    paired,
    worse: results.filter((result) => worse.has(result)),
    better: results.filter((result) => better.has(result) && !worse.has(result)),
  }
}

/** Whether an update writes any rating of a row, and so needs all its runs. */
export function isRenewed({ paired }: Changes, { row }: RowResult): boolean {
  return paired.get(row.request_id)?.renewed.size !== 0
}
