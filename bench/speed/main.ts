// Times whole runs of the packed package against a loopback server. Name sections to run only those:
//   npm run bench -- latency throughput
// TARBALL names a packed build to time in place of the checkout.
import { execFileSync } from 'node:child_process'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { type Contender, contendersOf, RIVALS, SCRIPT } from './contenders.ts'
import { type Cost, Scratch } from './scratch.ts'
import { startServer } from './server.ts'

const ROUNDS = Number(process.env.ROUNDS ?? 7)
const RUNNERS = ['vitest', 'jest'] as const

interface Case {
  rows: number
  bytes?: number
  delay?: number
  allowed?: number
  /** Runs the tests 32 at a time: the best that the other tools can be tuned to. */
  concurrent?: boolean
  /** Keeps the cache of the run before. */
  cached?: boolean
  sampleMemory?: boolean
}

const server = await startServer()
const scratch = new Scratch(process.env.TARBALL)
let runs = 0

async function once(runner: 'vitest' | 'jest' | 'script', contender: Contender, settings: Case): Promise<Cost> {
  const { rows, bytes = 400, delay = 0, allowed = Infinity, concurrent, cached, sampleMemory } = settings
  Object.assign(server, { delay, allowed, answered: 0 })
  const env = {
    ROWS: scratch.rows(rows, bytes),
    JUDGE_MODEL: 'judge',
    JUDGE_BASE_URL: server.url,
    JUDGE_DIR: join(scratch.folder, 'runs', String(cached ? runs : ++runs)),
    ...(concurrent && { CONCURRENT: '1' }),
  }
  const cost = await (runner === 'script'
    ? scratch.node([scratch.write('script.mjs', contender.source)], { env, sampleMemory })
    : scratch.test(runner, contender, { env, sampleMemory }))
  const calls = cached || contender.idle ? 0 : rows
  if (server.answered !== calls) throw new Error(`Expected ${calls} calls, and the server answered ${server.answered}.`)
  return cost
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] as number

/** The median seconds of each job. Jobs take turns, so that a busy moment of the machine weighs on all alike. */
async function race<Name extends string>(
  jobs: Record<Name, () => Promise<Cost>>,
  rounds = ROUNDS,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => Promise<Cost>>(jobs).map(([name, job]) => ({ name, job, times: [] as number[] }))
  for (let round = 0; round < rounds; round++) for (const { job, times } of entries) times.push((await job()).seconds)
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times)])) as Record<Name, number>
}

function report(what: string, value: number, target: number | undefined, detail = '', unit = '×'): void {
  const verdict = target === undefined ? '' : `${target}${unit}${value > target ? ' (missed)' : ''}`
  console.log(`| ${what} | ${value.toFixed(unit === '×' ? 2 : 0)}${unit} | ${verdict} | ${detail} |`)
}

function ratio(what: string, seconds: number, against: number, target?: number): void {
  report(what, seconds / against, target, `${seconds.toFixed(2)} s against ${against.toFixed(2)} s`)
}

const SECTIONS: Record<string, () => Promise<void>> = {
  async latency() {
    for (const runner of RUNNERS) {
      const { empty, plain, ours } = contendersOf(runner)
      const times = await race({
        empty: () => once(runner, empty, { rows: 200 }),
        plain: () => once(runner, plain, { rows: 200 }),
        ours: () => once(runner, ours, { rows: 200, delay: 200 }),
        cached: () => once(runner, ours, { rows: 200, cached: true }),
      })
      ratio(`${runner}: 200 rows at 200 ms, against empty tests plus 7 waves`, times.ours, times.empty + 1.4, 1.1)
      ratio(`${runner}: the same from the cache, against empty tests`, times.cached, times.empty, 1.15)
      ratio(`${runner}: 200 tests with no judge, against the same without us`, times.plain, times.empty, 1.02)
    }
  },
  async throughput() {
    for (const runner of RUNNERS) {
      const { fetch, ours } = contendersOf(runner)
      const times = await race({
        fetch: () => once(runner, fetch, { rows: 2000 }),
        ours: () => once(runner, ours, { rows: 2000 }),
      })
      ratio(`${runner}: 2,000 rows at 0 ms, against a bare fetch a test`, times.ours, times.fetch, 1.1)
    }
  },
  async rivals() {
    const { fetch, ours } = contendersOf('vitest')
    const cases: [label: string, settings: Case, targets: Record<string, number>][] = [
      ['200 rows at 200 ms', { rows: 200, delay: 200 }, {}],
      ['2,000 rows at 0 ms', { rows: 2000 }, { 'vitest-evals': 0.8 }],
    ]
    for (const [label, settings, targets] of cases) {
      const others = Object.entries({ 'a bare fetch': fetch, ...RIVALS })
      const tuned = others.map(([name, rival]) => [
        name,
        () => once('vitest', rival, { ...settings, concurrent: true }),
      ])
      const times = await race<string>({ ours: () => once('vitest', ours, settings), ...Object.fromEntries(tuned) })
      for (const [name] of others) {
        ratio(
          `${label}, against ${name} at concurrency 32`,
          times.ours as number,
          times[name] as number,
          name in RIVALS ? (targets[name] ?? 1) : undefined,
        )
      }
    }
  },
  async limited() {
    const { ours } = contendersOf('vitest')
    const times = await race({ ours: () => once('vitest', ours, { rows: 200, delay: 200, allowed: 8 }) }, 3)
    ratio('A server that allows 8 at once, against its limit of 25 waves', times.ours, 5, 1.5)
  },
  async scale() {
    for (const runner of RUNNERS) {
      const { ours } = contendersOf(runner)
      const times = await race(
        {
          small: () => once(runner, ours, { rows: 2000, bytes: 2000 }),
          large: () => once(runner, ours, { rows: 20_000, bytes: 2000 }),
        },
        3,
      )
      ratio(`${runner}: 20,000 rows of 2 kB, against 2,000`, times.large, times.small, 10)
      const { megabytes } = await once(runner, ours, { rows: 20_000, bytes: 2000, sampleMemory: true })
      report(`${runner}: peak memory of those 20,000, all processes`, megabytes, 1000, '', ' MB')
    }
    const script = { source: SCRIPT }
    const times = await race(
      { small: () => once('script', script, { rows: 10_000 }), large: () => once('script', script, { rows: 100_000 }) },
      1,
    )
    ratio('evaluate: 100,000 rows, against 10,000', times.large, times.small, 10)
  },
  async size() {
    const path = scratch.write(
      'import.mjs',
      `const start = performance.now()\nawait import('expect-judge')\nconsole.log(performance.now() - start)`,
    )
    const times = Array.from({ length: 15 }, () => Number(execFileSync(process.execPath, [path], { encoding: 'utf8' })))
    report('Importing the package', median(times), 35, '', ' ms')
    report('Added to an install, on disk', scratch.addedMegabytes, 30, '', ' MB')
  },
}

try {
  console.log(
    `Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}. Medians of up to ${ROUNDS} runs.\n`,
  )
  console.log('| What | Measured | Target | Wall time |\n| --- | ---: | ---: | --- |')
  const picked = process.argv.slice(2)
  for (const [name, section] of Object.entries(SECTIONS))
    if (picked.length === 0 || picked.includes(name)) await section()
} finally {
  server.close()
  scratch.remove()
}
