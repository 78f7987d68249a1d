// A seeded simulation of unchanged and of worsened apps, through `evaluate` and real baseline files.

import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { configure, defineJudge, evaluate } from '../src/index.ts'

/** `TRIALS=0.2` runs a fifth of the trials. */
const SCALE = Number(process.env.TRIALS ?? 1)
/** Recording costs three runs, so each baseline serves this many trials. */
const TRIALS_A_BASELINE = 4
const TRIALS: Record<number, number> = { 10: 1000, 25: 1000, 50: 400, 200: 200, 1000: 100 }

let state = 20_261_220
/** Park and Miller's generator. */
function random(): number {
  state = (state * 48_271) % 2_147_483_647
  return state / 2_147_483_647
}

/** Each world draws the chance that one judge passes one row. */
const WORLDS: Record<string, () => number> = {
  'a tenth coin flips, a tenth failing': () => [0.5, 0][Math.floor(random() * 10)] ?? 1,
  'no noise': () => Number(random() >= 0.1),
  'a third uniform': () => (random() < 1 / 3 ? random() : 1),
  'every row at 0.9': () => 0.9,
  'every row uniform': random,
}
const [USUAL = ''] = Object.keys(WORLDS)

/** `chances[judge][row]` is the chance of a `yes`. The app's answer holds a digit for each judge. */
async function run(chances: number[][], update = false): Promise<{ passed: boolean; calls: number }> {
  let calls = 0
  const { passed } = await evaluate({
    data: (chances[0] ?? []).map((_, at) => ({ request_id: at, request: String(at) })),
    app(request) {
      calls++
      return chances.map((rows) => Number(random() < (rows[Number(request)] ?? 0))).join('')
    },
    metrics: [],
    judges: chances.map((_, at) => defineJudge({ name: `judge${at}`, check: ({ response }) => response[at] === '1' })),
    baseline: true,
    update,
  })
  return { passed, calls }
}

/** The same chances, with a tenth of the rows going from always `yes` to `chance` for the first judge. */
function worsen([first = [], ...others]: number[][], chance: number): number[][] {
  let left = Math.round(first.length / 10)
  return [first.map((own) => (own === 1 && left-- > 0 ? chance : own)), ...others]
}

async function simulate(world: string, size: number, judges: number, drops: number[]) {
  const tally = { trials: 0, alarms: 0, calls: 0, caught: drops.map(() => 0) }
  while (tally.trials < (TRIALS[size] ?? 0) * SCALE) {
    const chances = Array.from({ length: judges }, () => Array.from({ length: size }, WORLDS[world] as () => number))
    // Where no row passes there is no baseline, and so no gate to try.
    if (!(await run(chances, true)).passed) continue
    for (let trial = 0; trial < TRIALS_A_BASELINE; trial++, tally.trials++) {
      const { passed, calls } = await run(chances)
      tally.alarms += Number(!passed)
      tally.calls += calls / size
      for (const [at, chance] of drops.entries())
        tally.caught[at] += Number(!(await run(worsen(chances, chance))).passed)
    }
  }
  const { trials, alarms, calls, caught } = tally
  return { alarms: alarms / trials, calls: calls / trials, caught: caught.map((amount) => amount / trials) }
}

const percent = (share: number): string => `${(share * 100).toFixed(1)}%`
const line = (cells: unknown[]): void => console.log(`| ${cells.join(' | ')} |`)

function check(holds: boolean): void {
  if (!holds) process.exitCode = 1
}

const dir = mkdtempSync(join(tmpdir(), 'expect-judge-gate-'))
configure({ dir })
// Each baseline that is written says so.
console.warn = () => {}

line(['Rows', 'Judges', 'False alarms', 'Broken: caught', 'Weakened: caught', 'App calls a row'])
line(Array(6).fill('---:'))
for (const [size, judges] of [
  [10, 5],
  [25, 1],
  [25, 5],
  [50, 5],
  [200, 5],
]) {
  const { alarms, calls, caught } = await simulate(USUAL, size, judges, [0, 0.2])
  line([size, judges, percent(alarms), ...caught.map(percent), calls.toFixed(2)])
  check(alarms <= 0.05)
  if (size === 25) check(caught[0] >= 0.95 && caught[1] >= 0.75 && calls <= 1.5)
}

console.log('\nFalse alarms with 5 judges, and in brackets the app calls a row.\n')
const sizes = Object.keys(TRIALS).map(Number)
line(['World', ...sizes.map((size) => `${size} rows`)])
line([':---', ...sizes.map(() => '---:')])
for (const world of Object.keys(WORLDS)) {
  const cells: string[] = []
  for (const size of sizes) {
    const { alarms, calls } = await simulate(world, size, 5, [])
    cells.push(`${percent(alarms)} (${calls.toFixed(1)})`)
    check(alarms <= 0.05)
  }
  line([world, ...cells])
}
rmSync(dir, { recursive: true, force: true })
