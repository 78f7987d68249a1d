import { currentShard } from '../config.ts'
import { type CallSite, pointAt } from '../matchers/call-site.ts'
import { outsideTests } from '../matchers/scope.ts'
import { hasError, type RowResult } from '../measures/result.ts'
import type { Row } from '../rows/row.ts'
import { hosting, nextSetId } from '../sets/host.ts'
import { checkGates, kindOf, partialNotice } from '../sets/kinds.ts'
import type { Plan } from '../sets/plan.ts'
import { Run, shardRows } from '../sets/run.ts'
import { originOf } from '../shapes/normalize.ts'
import { excerpt, inert } from '../support/text.ts'
import { gateFailure, rowFailure, rowNote } from './failures.ts'
import { type DeclaredTest, RAISED_TEST_TIMEOUT, type Runner, type RunningTest } from './runner.ts'

const RUNNERS_DEFAULT_TIMEOUT = 5000

/** A set that is being declared in a runner. */
export interface Declaration {
  runner: Runner
  plan: Plan
  /** The user's call of the describe helper. Failures point there. */
  site: CallSite
}

function testName(row: Row): string {
  const request = excerpt(row.request, 70)
  return inert(originOf(row).idGiven ? `${row.request_id.replace(/\s+/g, ' ')}: ${request}` : request)
}

/** A test timeout that the user has set. It becomes the limit of each step, since our tests have none of their own. */
function usersTimeout(runner: Runner): number | undefined {
  const timeout = runner.testTimeout()
  return !timeout || timeout === RUNNERS_DEFAULT_TIMEOUT || timeout === RAISED_TEST_TIMEOUT ? undefined : timeout
}

function failure(message: string, site: CallSite): Error {
  return pointAt(Object.assign(new Error(message), { name: 'JudgeFailure' }), site)
}

const updateMode = () => hosting.host?.updateMode() ?? 'none'

async function holdToGates(
  run: Run,
  results: RowResult[],
  set: string,
  test: RunningTest,
  site: CallSite,
): Promise<void> {
  const outcome = checkGates(run.info, results, { dir: run.settings.dir, mode: updateMode() })
  test.record({ type: 'gates', set, outcome })
  const missed = outcome.gates.filter(({ passed }) => !passed)
  if (missed.length > 0) throw failure(gateFailure(missed), site)
  for (const notice of outcome.notices) await test.note(inert(notice))
}

/** Declares a test for each row, and a closing one for the gates. The first to run starts the rows that will follow. */
export function declareRows({ runner, plan, site }: Declaration): void {
  const set = nextSetId(plan.name)
  const shard = currentShard()
  const timeout = usersTimeout(runner)
  const indices = shardRows(plan.rows, shard)
  const gateTest = shard ? 'leaves its gates to "expect-judge merge"' : kindOf(plan).gateTest(plan.spec)
  const rowTests = new Map<number, DeclaredTest>()
  const recorded = new Map<number, RowResult>()
  let closingTest: DeclaredTest | undefined
  let run: Run | undefined

  const begin = (test: RunningTest): Run => {
    if (run) return run
    const selected = indices.filter((index) => rowTests.get(index)?.willRun())
    const filtered = selected.length < indices.length || closingTest?.willRun() === false
    const partial = filtered ? 'filtered' : shard && 'shard'
    try {
      run = new Run(plan, { partial, shard, timeout, project: hosting.host?.project, aroundApp: outsideTests })
    } catch (error) {
      throw pointAt(error as Error, site)
    }
    test.record({ type: 'set', set, info: run.info, planned: selected.length })
    if (filtered) closingTest?.skip(partialNotice(run.info) as string)
    if (!plan.callsApp || run.settings.appConcurrency > 1) run.prefetch(selected)
    return run
  }

  const testRow = async (index: number, test: RunningTest): Promise<void> => {
    const started = begin(test)
    test.signal?.addEventListener('abort', () => started.stop())
    const result = await (recorded.has(index) ? started.retry(index) : started.result(index))
    recorded.set(index, result)
    test.record({ type: 'row', set, index, result })
    if (!result.passed) throw failure(rowFailure(result, plan, started.info), site)
    if (result.overall.rating === 'no') await test.note(rowNote(result))
    // A set that asks for no gates has no closing test, so its last row holds what every set is held to.
    if (!gateTest && recorded.size === indices.length) await close(test)
  }

  const close = async (test: RunningTest): Promise<void> => {
    const started = begin(test)
    if (started.info.partial === 'filtered') {
      throw failure('The gates cannot be checked, since a filter leaves out rows. Select the whole set.', site)
    }
    test.signal?.addEventListener('abort', () => started.stop())
    // It asks the run, and not the rows' tests, since a shuffled run may come here first.
    const results = await started.close(indices, updateMode())
    for (const [at, result] of results.entries()) {
      const index = indices[at] as number
      if (recorded.has(index) && recorded.get(index) !== result) test.record({ type: 'row', set, index, result })
    }
    if (!shard) await holdToGates(started, results, set, test, site)
  }

  for (const index of indices) {
    rowTests.set(
      index,
      runner.test(testName(plan.rows[index] as Row), (test) => testRow(index, test)),
    )
  }
  // In a shard it also keeps one with no row of this set from looking like a missing shard.
  if (gateTest) closingTest = runner.test(gateTest, close)
  runner.afterAll(() => run?.stop())
}

/** Declares one test that runs all the rows and checks the gates. */
export function declareWhole({ runner, plan, site }: Declaration): void {
  const set = nextSetId(plan.name)
  const timeout = usersTimeout(runner)
  const indices = [...plan.rows.keys()]
  let run: Run | undefined
  runner.test(kindOf(plan).gateTest(plan.spec) as string, async (test) => {
    const isRetry = run !== undefined
    run ??= new Run(plan, { timeout })
    const started = run
    test.signal?.addEventListener('abort', () => started.stop())
    if (!isRetry) test.record({ type: 'set', set, info: run.info, planned: indices.length })
    // A retry asks again only where there was no verdict.
    const errored = isRetry
      ? (await run.results(indices)).flatMap((result, index) => (hasError(result) ? index : []))
      : []
    await Promise.all(errored.map((index) => started.retry(index)))
    const results = await run.results(indices)
    for (const [index, result] of results.entries()) test.record({ type: 'row', set, index, result })
    await holdToGates(run, results, set, test, site)
  })
  runner.afterAll(() => run?.stop())
}
