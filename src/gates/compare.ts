import { exceeds, mean } from '../measures/intervals.ts'
import { holm, pairedTest } from '../measures/paired-test.ts'
import { inCauseOrder, type RowResult } from '../measures/result.ts'
import type { Change, Comparison, GateSpec, SetInfo } from '../measures/types.ts'
import { gatedValue, OVERALL } from '../measures/values.ts'
import { type Baseline, type BaselineRow, inputsHash } from './baseline-file.ts'

type Pair = [before: BaselineRow, after: RowResult]

function pairRows(
  baseline: Baseline,
  info: SetInfo,
  results: readonly RowResult[],
): Pick<Comparison, 'added' | 'removed' | 'edited'> & { pairs: Pair[] } {
  const unseen = new Map(baseline.rows.map((row) => [row.id, row]))
  const pairs: Pair[] = []
  const added: string[] = []
  const edited: string[] = []
  for (const result of results) {
    const id = result.row.request_id
    const before = unseen.get(id)
    unseen.delete(id)
    if (!before) added.push(id)
    else if (before.inputs !== inputsHash(result.row, info.guidelines)) edited.push(id)
    else pairs.push([before, result])
  }
  return { pairs, added, edited, removed: [...unseen.keys()] }
}

function changeOf(measure: string, pairs: Pair[], flips: Comparison['flips']): Omit<Change, 'regressed'> {
  const before: number[] = []
  const after: number[] = []
  const drops: number[] = []
  for (const [{ id, ratings }, result] of pairs) {
    const rating = ratings[measure]
    if (rating === undefined) continue
    const from = typeof rating === 'number' ? rating : Number(rating === 'yes')
    const to = gatedValue(result, measure) ?? null
    // A lost rating counts as 0, or a retriever that died would take its worst rows out of the test.
    const drop = from - (to ?? 0)
    before.push(from)
    after.push(to ?? 0)
    if (!exceeds(Math.abs(drop), 0)) continue
    drops.push(drop)
    flips.push({ id, measure, from, to })
  }
  const worse = drops.filter((drop) => drop > 0).length
  const better = drops.length - worse
  return { before: mean(before), after: mean(after), pairs: before.length, worse, better, p: pairedTest(drops) }
}

/** Pairs a run's rows with its baseline's, and tests each measure for a drop. */
export function compare(
  baseline: Baseline,
  info: SetInfo,
  results: readonly RowResult[],
  { alpha, maxDrop }: NonNullable<GateSpec['baseline']>,
): Comparison {
  const { pairs, ...unpaired } = pairRows(baseline, info, results)
  const measures = inCauseOrder(new Set(pairs.flatMap(([{ ratings }]) => Object.keys(ratings))))
  const tested = measures.filter((measure) => measure !== OVERALL)
  const flips: Comparison['flips'] = []
  const raw = tested.map((measure) => changeOf(measure, pairs, flips))
  const corrected = holm(raw.map(({ p }) => p))
  const changes: Comparison['changes'] = {}
  for (const [index, change] of raw.entries()) {
    const p = corrected[index] as number
    const regressed = p < alpha || exceeds(change.before - change.after, maxDrop)
    changes[tested[index] as string] = { ...change, p, regressed }
  }
  // `overall` only repeats what the judges say, so testing it too would cost them power.
  if (measures.includes(OVERALL)) changes[OVERALL] = { ...changeOf(OVERALL, pairs, flips), regressed: false }
  return { changes, flips, ...unpaired }
}
