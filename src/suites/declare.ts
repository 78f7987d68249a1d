import { currentShard } from '../config.ts'
import { hasGates } from '../gates/policy.ts'
import { type CallSite, pointAt } from '../matchers/call-site.ts'
import { hosting, nextSetId, outsideTests } from '../matchers/scope.ts'
import type { RowResult } from '../measures/result.ts'
import type { Row } from '../rows/row.ts'
import { checkGates, partialNotice } from '../sets/kinds.ts'
import { finishRun, type Plan, type Run, shardRows, startRun } from '../sets/run.ts'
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

async function holdToGates(
  run: Run,
  results: RowResult[],
  set: string,
  test: RunningTest,
  site: CallSite,
): Promise<void> {
  const outcome = checkGates(run.info, results, { dir: run.settings.dir, mode: hosting.host?.updateMode() ?? 'none' })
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
  const rowTests = new Map<number, DeclaredTest>()
  const attempted = new Set<number>()
  let closingTest: DeclaredTest | undefined
  let run: Run | undefined

  const begin = (test: RunningTest): Run => {
    if (run) return run
    const selected = indices.filter((index) => rowTests.get(index)?.willRun())
    const filtered = selected.length < indices.length || closingTest?.willRun() === false
    const partial = filtered ? 'filtered' : shard && 'shard'
    try {
      run = startRun(plan, { partial, shard, timeout, aroundApp: outsideTests })
    } catch (error) {
      throw pointAt(error as Error, site)
    }
    test.record({ type: 'set', set, info: run.info, planned: selected.length })
    if (filtered) closingTest?.skip(partialNotice(run.info) as string)
    if (!plan.callsApp || run.settings.appConcurrency > 1) run.prefetch(selected)
    return run
  }

  for (const index of indices) {
    const declared = runner.test(testName(plan.rows[index] as Row), async (test) => {
      const { pool, info } = begin(test)
      test.signal?.addEventListener('abort', () => pool.stop())
      const retried = attempted.has(index)
      attempted.add(index)
      const result = await (retried ? pool.restart(index) : pool.result(index))
      test.record({ type: 'row', set, index, result })
      if (!result.passed) throw failure(rowFailure(result, plan, info), site)
      if (result.overall.rating === 'no') await test.note(rowNote(result))
    })
    rowTests.set(index, declared)
  }

  if (shard) {
    // It also keeps a shard with no row of this set from looking like a missing one.
    closingTest = runner.test('leaves its gates to "expect-judge merge"', async (test) => void begin(test))
  } else if (plan.kind === 'guardrail' || hasGates(plan.spec)) {
    closingTest = runner.test(
      plan.kind === 'guardrail' ? 'keeps within its rates' : 'meets its gates',
      async (test) => {
        const started = begin(test)
        if (started.info.partial) {
          throw failure('The gates cannot be checked, since a filter leaves out rows. Select the whole set.', site)
        }
        // It asks the pool, and not the rows' tests, since a shuffled run may come here first.
        await holdToGates(
          started,
          await Promise.all(indices.map((index) => started.pool.result(index))),
          set,
          test,
          site,
        )
      },
    )
  }
  runner.afterAll(() => run?.pool.stop())
}

/** Declares one test that runs all the rows and checks the gates. */
export function declareWhole({ runner, plan, site }: Declaration, name: string): void {
  const set = nextSetId(plan.name)
  const timeout = usersTimeout(runner)
  let run: Run | undefined
  runner.test(name, async (test) => {
    run = startRun(plan, { timeout })
    test.record({ type: 'set', set, info: run.info, planned: plan.rows.length })
    const results = await finishRun(run, [...plan.rows.keys()])
    for (const [index, result] of results.entries()) test.record({ type: 'row', set, index, result })
    await holdToGates(run, results, set, test, site)
  })
  runner.afterAll(() => run?.pool.stop())
}
