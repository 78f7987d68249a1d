import { onlyFailed } from '../config.ts'
import { hasError } from '../measures/result.ts'
import type { Row } from '../rows/row.ts'
import { kindOf, partialNotice } from '../sets/kinds.ts'
import { shardRows } from '../sets/run.ts'
import { FAULTS, type SabotageKind } from '../sets/sabotage/faults.ts'
import { sabotage } from '../sets/sabotage/spoil.ts'
import { sabotageOutcome } from '../sets/sabotage/summary.ts'
import { originOf } from '../shapes/normalize.ts'
import { excerpt, inert } from '../support/text.ts'
import { warn } from '../support/warn.ts'
import type { DeclaredSet } from './declared-set.ts'
import { rowFailure, rowNote } from './failures.ts'
import type { DeclaredTest, RunningTest } from './runner.ts'

function testName(row: Row): string {
  const request = excerpt(row.request, 70)
  return inert(originOf(row).idGiven ? `${row.request_id.replace(/\s+/g, ' ')}: ${request}` : request)
}

/**
 * Declares a test for each row, a closing one for the gates, and one for each kind of sabotage. The first to run starts
 * the rows that will follow.
 */
export function declareRows(set: DeclaredSet): void {
  const { runner, plan, shard } = set
  const indices = shardRows(plan.rows, shard)
  const wanted = new Set(
    onlyFailed() ? indices.filter((index) => set.lastRun.needsWork(plan.rows[index] as Row)) : indices,
  )
  // In a shard it also keeps one with no row of this set from looking like a missing shard.
  const gateTest = shard ? 'leaves its gates to "expect-judge merge"' : kindOf(plan).gateTest(plan.spec)
  const rowTests = new Map<number, DeclaredTest>()
  const attempted = new Set<number>()
  let closingTest: DeclaredTest | undefined
  let selected: number[] | undefined

  const begin = (test: RunningTest): number[] => {
    if (selected) return selected
    const willRun = indices.filter((index) => wanted.has(index) && rowTests.get(index)?.willRun())
    const filtered = willRun.length < indices.length || closingTest?.willRun() === false
    set.start(test, willRun.length, { partial: filtered ? 'filtered' : shard && 'shard', shard })
    if (filtered) closingTest?.skip(partialNotice(set.run.info) as string)
    if (!plan.callsApp || set.run.settings.appConcurrency > 1) set.run.prefetch(willRun)
    selected = willRun
    return selected
  }

  const close = async (test: RunningTest): Promise<void> => {
    begin(test)
    if (set.run.info.partial === 'filtered') {
      throw set.failure('The gates cannot be checked, since a filter leaves out rows. Select the whole set.')
    }
    // It asks the run, and not the rows' tests, since a shuffled run may come here first.
    const results = await set.run.close(indices, set.store.mode)
    for (const [at, result] of results.entries()) {
      if (attempted.has(indices[at] as number)) set.report(test, indices[at] as number, result)
    }
    if (!shard) await set.holdToGates(test, results)
  }

  const testRow = async (test: RunningTest, index: number): Promise<void> => {
    begin(test)
    const isRetry = attempted.has(index)
    attempted.add(index)
    const result = await (isRetry ? set.run.retry(index) : set.run.result(index))
    set.report(test, index, result)
    if (!result.passed) throw set.failure(rowFailure(result, plan, set.run.info))
    if (result.overall.rating === 'no') await test.note(rowNote(result))
    // A set that asks for no gates has no closing test, so its last row holds what every set is held to.
    if (!gateTest && attempted.size === indices.length) await close(test)
  }

  const testSabotage = async (test: RunningTest, kind: string): Promise<void> => {
    const rows = begin(test)
    if (rows.length === 0 && indices.length > 0) {
      throw set.failure("Sabotage spoils this run's answers, and a filter leaves out every row. Select the whole set.")
    }
    const sabotaged = await sabotage(set.run, kind, await set.run.results(rows))
    test.record({ type: 'sabotage', set: set.id, sabotaged })
    if (!shard) await set.hold(test, sabotageOutcome(sabotaged, set.run.info))
  }

  const isNarrowed = wanted.size < indices.length
  if (isNarrowed && wanted.size === 0) warn(`JUDGE_ONLY=failed: no row of "${plan.name}" failed in the last run.`)
  for (const index of indices) {
    rowTests.set(
      index,
      set.test(testName(plan.rows[index] as Row), !wanted.has(index), (test) => testRow(test, index)),
    )
  }
  if (gateTest) closingTest = set.test(gateTest, isNarrowed, close)
  for (const kind of plan.spec.sabotage?.kinds ?? []) {
    set.test(`notices ${FAULTS[kind as SabotageKind].title}`, isNarrowed, (test) => testSabotage(test, kind))
  }
  runner.afterAll(() => set.end(({ passed, overall }) => !passed || overall.rating === 'no'))
}

/** Declares one test that runs all the rows and checks the gates. */
export function declareWhole(set: DeclaredSet): void {
  const { runner, plan } = set
  const indices = [...plan.rows.keys()]
  const isSkipped = onlyFailed() && !plan.rows.some((row) => set.lastRun.needsWork(row))
  let isRetry = false
  set.test(kindOf(plan).gateTest(plan.spec) as string, isSkipped, async (test) => {
    if (isRetry) {
      // A retry asks again only where there was no verdict.
      const earlier = await set.run.results(indices)
      await Promise.all(earlier.map((result, index) => hasError(result) && set.run.retry(index)))
    } else set.start(test, indices.length)
    isRetry = true
    const results = await set.run.results(indices)
    for (const [index, result] of results.entries()) set.report(test, index, result)
    await set.holdToGates(test, results)
  })
  runner.afterAll(() => set.end(({ passed }) => !passed))
}
