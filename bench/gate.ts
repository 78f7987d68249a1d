// A seeded simulation of unchanged and of worsened runs, through the real baseline and gate code.

import { checkAgainst } from '../src/gates/baseline.ts'
import { toBaseline } from '../src/gates/baseline-file.ts'
import { overallOf, type RowResult } from '../src/measures/result.ts'
import type { SetInfo } from '../src/measures/types.ts'

const RUNS = 2000
const SIZES = [8, 25, 50, 200, 1000]
/** For each judge, this share of the rows is a coin flip in every run, and this share always fails. */
const NOISY = 0.1
const FAILING = 0.1
const DROP = 0.1

let state = 20_261_220
/** Park and Miller's generator. */
function random(): number {
  state = (state * 48_271) % 2_147_483_647
  return state / 2_147_483_647
}

/** `chances[judge][row]` is the chance of a `yes`. */
function run(chances: number[][]): RowResult[] {
  return (chances[0] ?? []).map((_, at) => {
    const judges: RowResult['judges'] = {}
    for (const [judge, rows] of chances.entries()) {
      judges[`judge${judge}`] = { type: 'ANSWER', by: 'code', rating: random() < (rows[at] ?? 0) ? 'yes' : 'no' }
    }
    return { row: { request_id: `r${at}`, request: `Q${at}` }, judges, overall: overallOf(judges), passed: true }
  })
}

/** The same chances, with a tenth of the set going from always `yes` to always `no` for the first judge. */
function worsen([first = [], ...others]: number[][]): number[][] {
  let left = Math.round(first.length * DROP)
  return [first.map((chance) => (chance === 1 && left-- > 0 ? 0 : chance)), ...others]
}

function simulate(size: number, judges: number): { alarms: number; naive: number; caught: number } {
  const info: SetInfo = {
    kind: 'eval',
    name: 'set',
    size,
    judges: {},
    spec: { baseline: { alpha: 0.05, maxDrop: 0.25 } },
  }
  const counts = { alarms: 0, naive: 0, caught: 0 }
  for (let trial = 0; trial < RUNS; trial++) {
    const chanceOf = (draw: number): number => (draw < NOISY ? 0.5 : draw < NOISY + FAILING ? 0 : 1)
    const chances = Array.from({ length: judges }, () => Array.from({ length: size }, () => chanceOf(random())))
    const baseline = toBaseline(info, run(chances))
    const unchanged = checkAgainst(baseline, info, run(chances))
    const changes = Object.entries(unchanged.comparison?.changes ?? {}).filter(([name]) => name !== 'overall')
    if (unchanged.gates.some(({ passed }) => !passed)) counts.alarms++
    if (changes.some(([, { before, after }]) => before - after > 0.01 + 1e-9)) counts.naive++
    if (checkAgainst(baseline, info, run(worsen(chances))).gates.some(({ passed }) => !passed)) counts.caught++
  }
  return { alarms: counts.alarms / RUNS, naive: counts.naive / RUNS, caught: counts.caught / RUNS }
}

const percent = (share: number): string => `${(share * 100).toFixed(1)}%`
console.log(`${RUNS} pairs of runs a line.\n`)
console.log('| Rows | Judges | False alarms | 10-point drop caught | False alarms of "any drop over 1 point" |')
console.log('| ---: | ---: | ---: | ---: | ---: |')
for (const judges of [1, 5]) {
  for (const size of SIZES) {
    const { alarms, naive, caught } = simulate(size, judges)
    console.log(`| ${size} | ${judges} | ${percent(alarms)} | ${percent(caught)} | ${percent(naive)} |`)
    if (alarms > 0.05 || (size === 200 && judges === 1 && caught < 0.95)) process.exitCode = 1
  }
}
