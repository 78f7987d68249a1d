// A seeded simulation of unchanged and of worsened apps. It gives simulated ratings to the gate's own tests and its rule
// for running a row again, which is what makes thousands of trials quick. year.ts goes through `evaluate` and real files.

import { testRatings } from '../src/gates/baseline/compare.ts'
import { isFlaky, isUnfinished, levelFor } from '../src/gates/baseline/confirm.ts'
import type { PairedRating } from '../src/gates/baseline/pair.ts'
import { check, line, percent, pick, random } from './simulation.ts'

/** `TRIALS=0.2` runs a fifth of the trials. */
const TRIALS = 1000 * Number(process.env.TRIALS ?? 1)
const SIZES = [10, 25, 100, 300, 1000]
const SPEC = { alpha: 0.05, maxDrop: 0.25, runs: 3, responses: false }
const NAMES = ['a', 'b', 'c', 'd', 'e', 'overall']

interface World {
  /** Draws the chance that one judge passes one row. */
  chance: () => number
  /** The chance that a judge passes a broken row. */
  broken?: number
  /** The least share of broken rows to catch, by the set's size. */
  catches: (size: number) => number
}

const WORLDS: Record<string, World> = {
  'No noise': { chance: () => Number(random() >= 0.1), catches: () => 1 },
  'Judges err 5% of the time': {
    chance: () => 0.95,
    broken: 0.05,
    catches: (size) => ({ 300: 0.86, 1000: 0.72 })[size] ?? 0.9,
  },
  'A tenth coin flips, a tenth failing': { chance: () => [0.5, 0][Math.floor(random() * 10)] ?? 1, catches: () => 1 },
  'A third uniform': { chance: () => (random() < 1 / 3 ? random() : 1), catches: () => 1 },
  'All uniform': { chance: random, catches: () => 1 },
}

/** One run of a row: each judge's rating, and then `overall`. */
function runRow(chances: number[]): number[] {
  const ratings = chances.map((chance) => Number(random() < chance))
  return [...ratings, Math.min(...ratings)]
}

/** A row's ratings, run again for as long as the gate asks. `before` has each measure's runs in the baseline. */
function confirmedRow(chances: number[], before: number[][], level: number): PairedRating[] {
  const result = { passed: true }
  const ratings = runRow(chances).map((value, at) => {
    const canBreak = value === 0 && !before[at].includes(0)
    return {
      result,
      measure: NAMES[at],
      before: before[at],
      now: [value],
      isRate: true,
      level,
      canBreak,
    } as PairedRating
  })
  while (ratings.some(isUnfinished)) for (const [at, value] of runRow(chances).entries()) ratings[at].now.push(value)
  return ratings
}

function fails(rows: PairedRating[][]): boolean {
  const measures = NAMES.map((name, at) => ({
    name,
    isSummary: name === 'overall',
    ratings: rows.map((row) => row[at]),
  }))
  return [...testRatings(measures, SPEC, { confirmsEachRow: true }).findings.values()].some(Boolean)
}

/** Each trial records a baseline, and runs the app unchanged and then with one steady rating broken. */
function simulate({ chance, broken = 0 }: World, size: number) {
  const tally = { trials: 0, alarms: 0, calls: 0, caught: 0 }
  while (tally.trials < TRIALS) {
    const chances = Array.from({ length: size }, () => Array.from({ length: NAMES.length - 1 }, chance))
    const baseline = chances.map((row) => {
      const runs = Array.from({ length: SPEC.runs }, () => runRow(row))
      return NAMES.map((_, at) => runs.map((run) => run[at]))
    })
    const victim = pick([...baseline.keys()].filter((at) => !baseline[at][0].includes(0)))
    if (victim === undefined) continue
    const flaky = baseline.flatMap((row) => row.slice(0, -1).filter((before) => isFlaky({ before })))
    const level = levelFor(SPEC.alpha, flaky.length)
    const rows = chances.map((row, at) => confirmedRow(row, baseline[at], level))
    tally.trials++
    tally.alarms += Number(fails(rows))
    tally.calls += rows.reduce((sum, [{ now }]) => sum + now.length, 0) / size
    tally.caught += Number(
      fails(rows.with(victim, confirmedRow(chances[victim].with(0, broken), baseline[victim], level))),
    )
  }
  const { trials, alarms, calls, caught } = tally
  return { alarms: alarms / trials, calls: calls / trials, caught: caught / trials }
}

console.log('With 5 judges: one broken row caught, false alarms, and the app calls a row.\n')
line(['World', ...SIZES.map((size) => `${size} rows`)])
line([':---', ...SIZES.map(() => '---:')])
for (const [name, world] of Object.entries(WORLDS)) {
  const cells = SIZES.map((size) => {
    const { alarms, calls, caught } = simulate(world, size)
    check(alarms <= SPEC.alpha, `${name}, ${size} rows: false alarms of at most 5%`)
    check(caught >= world.catches(size), `${name}, ${size} rows: ${percent(world.catches(size))} caught`)
    return `${percent(caught)}, ${percent(alarms)}, ${calls.toFixed(1)}`
  })
  line([name, ...cells])
}
