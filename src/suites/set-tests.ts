import { onlyFailed } from '../config.ts'
import type { Case } from '../dataset/case.ts'
import { fellShort } from '../report/view/rows.ts'
import { hasError, type RowResult } from '../results/row-result.ts'
import { kindOf, partialNotice } from '../sets/kinds.ts'
import type { Plan } from '../sets/plan.ts'
import { shardRows } from '../sets/run.ts'
import { FAULTS, type SabotageKind } from '../sets/sabotage/faults.ts'
import { sabotage } from '../sets/sabotage/spoil.ts'
import { type SabotageResult, sabotageGates, sabotageOutcome } from '../sets/sabotage/summary.ts'
import { excerpt, inert } from '../support/text.ts'
import { warn } from '../support/warn.ts'
import type { DeclaredSet } from './declared-set.ts'
import { gateFailure, rowFailure, rowNote } from './failures.ts'
import type { DeclaredTest, RunningTest } from './runner.ts'

function testName({ row, input, idGiven }: Case, { scorers }: Plan): string {
  // An object's JSON says less than the id that the user chose.
  if (idGiven && scorers?.length && typeof input === 'object') return inert(row.request_id.replace(/\s+/g, ' '))
  const request = excerpt(row.request, 70)
  return inert(idGiven ? `${row.request_id.replace(/\s+/g, ' ')}: ${request}` : request)
}

const UNFIXED = 'A failed gate named this row in the last run, and it has done no better since.'

/** A test for each row, a closing one for the gates, and one for each kind of sabotage. The first to run starts the rows. */
export class RowTests {
  readonly #set: DeclaredSet
  readonly #indices: number[]
  readonly #rowTests = new Map<number, DeclaredTest>()
  readonly #sabotageTests = new Map<string, DeclaredTest>()
  /** What each row's own test saw in its latest attempt. */
  readonly #seen = new Map<number, RowResult>()
  /** The sabotage that has run, by kind. */
  readonly #sabotaged = new Map<string, SabotageResult>()
  #closingTest: DeclaredTest | undefined
  #selected: number[] | undefined
  #hasClosed = false
  #isOnlyFailed = false

  constructor(set: DeclaredSet) {
    this.#set = set
    this.#indices = shardRows(set.plan.cases, set.shard)
  }

  declare(): void {
    const set = this.#set
    const { plan, shard } = set
    const isAsked = onlyFailed()
    for (const index of this.#indices) {
      const testCase = plan.cases[index] as Case
      const isSkipped = isAsked && !set.lastRun.needsWork(testCase.row)
      const declared = set.test(testName(testCase, plan), isSkipped, (test) => this.#testRow(test, index))
      if (isSkipped) this.#isOnlyFailed = true
      else this.#rowTests.set(index, declared)
    }
    if (this.#isOnlyFailed && this.#rowTests.size === 0)
      warn(`JUDGE_ONLY=failed: no row of "${plan.name}" failed in the last run.`)
    // In a shard it also keeps one with no row of this set from looking like a missing shard.
    const name = shard ? 'leaves its gates to "expect-judge merge"' : kindOf(plan).gateTest(plan.spec)
    if (name) this.#closingTest = set.test(name, this.#isOnlyFailed, (test) => this.#close(test))
    for (const kind of plan.spec.sabotage?.kinds ?? []) {
      const title = `notices ${FAULTS[kind as SabotageKind].title}`
      const declared = set.test(title, this.#isOnlyFailed, (test) => this.#testSabotage(test, kind))
      this.#sabotageTests.set(kind, declared)
    }
    set.runner.afterAll(() => set.end((result) => fellShort(result) || result.first?.overall.rating === 'no'))
  }

  /** Starts the run where no test has yet, and gives the rows that are in it. */
  #begin(test: RunningTest, running?: DeclaredTest): number[] {
    const set = this.#set
    this.#selected ??= this.#start(test, running)
    if (set.foregone) throw set.failure(gateFailure([set.foregone]))
    return this.#selected
  }

  #start(test: RunningTest, running?: DeclaredTest): number[] {
    const set = this.#set
    const selected = this.#indices.filter((index) => this.#rowTests.get(index)?.willRun())
    const filtered = selected.length < this.#indices.length || this.#closingTest?.willRun() === false
    set.start(test, selected.length, { partial: filtered ? 'filtered' : set.shard && 'shard', shard: set.shard })
    if (filtered) this.#closingTest?.skip(partialNotice(set.run.info) as string)
    if (set.foregone) {
      // The running test and the closing one give the reason, and the others would only repeat it.
      const others = [...this.#rowTests.values(), ...this.#sabotageTests.values()].filter((one) => one !== running)
      for (const other of others) other.skip('The baseline cannot be used, so no row was run.')
    } else if (!set.plan.callsApp || set.run.settings.appConcurrency > 1) set.prefetch(selected)
    return selected
  }

  async #testRow(test: RunningTest, index: number): Promise<void> {
    this.#begin(test, this.#rowTests.get(index))
    const set = this.#set
    const { run } = set
    let result = await run.result(index)
    // A retried closing test may have run this row again already.
    const seen = this.#seen.get(index)
    if (seen && seen.retries === result.retries) result = await run.retry(index)
    this.#seen.set(index, result)
    const isUnfixed = this.#isOnlyFailed && result.passed && set.lastRun.isUnfixed(result, run.info)
    set.report(test, index, isUnfixed ? { ...result, passed: false, shortfall: UNFIXED } : result)
    if (isUnfixed) throw set.failure(`${UNFIXED} Run the whole set to see that gate.`)
    if (!result.passed) throw set.failure(rowFailure(result, run.caseWith(result.row), set.plan, run.info))
    if (result.overall.rating === 'no') await test.note(rowNote(result))
    // A set that asks for no gates has no closing test, so its last row checks the gates that every set has.
    if (!this.#closingTest && this.#seen.size === this.#indices.length) await this.#enforceGates(test)
  }

  async #close(test: RunningTest): Promise<void> {
    this.#begin(test)
    const set = this.#set
    if (set.run.info.partial === 'filtered') {
      throw set.failure('The gates cannot be checked, since a filter leaves out rows. Select the whole set.')
    }
    // Jest retries failed tests in the order in which they ran, which may put this one before the rows.
    const waiting = this.#indices.filter((index) => !this.#seen.get(index)?.retries)
    if (this.#hasClosed) await set.run.retryErrors(waiting)
    this.#hasClosed = true
    await this.#enforceGates(test)
  }

  async #enforceGates(test: RunningTest): Promise<void> {
    const set = this.#set
    // It asks the run, and not the rows' tests, since a shuffled run may come here first.
    const results = await set.run.finalize(this.#indices, set.store.mode)
    for (const [at, index] of this.#indices.entries())
      if (this.#seen.has(index)) set.report(test, index, results[at] as RowResult)
    if (set.shard) return
    // No baseline is written from a set whose sabotage fails, so that has to be known first.
    const kinds = set.plan.spec.baseline ? [...this.#sabotageTests].filter(([, declared]) => declared.willRun()) : []
    const sabotaged = await Promise.all(
      kinds.map(([kind]) => this.#sabotaged.get(kind) ?? sabotage(set.run, kind, results)),
    )
    for (const one of sabotaged) this.#sabotaged.set(one.kind, one)
    await set.enforceGates(test, results, sabotageGates(set.run.info, sabotaged))
  }

  async #testSabotage(test: RunningTest, kind: string): Promise<void> {
    const rows = this.#begin(test, this.#sabotageTests.get(kind))
    const set = this.#set
    if (rows.length === 0 && this.#indices.length > 0) {
      throw set.failure("Sabotage spoils this run's answers, and a filter leaves out every row. Select the whole set.")
    }
    const sabotaged = this.#sabotaged.get(kind) ?? (await sabotage(set.run, kind, await set.run.results(rows)))
    // A retry asks again only where there was no verdict.
    if (sabotaged.rows.some(({ result }) => hasError(result))) this.#sabotaged.delete(kind)
    else this.#sabotaged.set(kind, sabotaged)
    test.record({ type: 'sabotage', set: set.id, sabotaged })
    if (!set.shard) await set.enforce(test, sabotageOutcome(sabotaged, set.run.info))
  }
}

/** Declares one test that runs all the rows and checks the gates. */
export function declareOneTest(set: DeclaredSet): void {
  const { runner, plan } = set
  const indices = [...plan.cases.keys()]
  const isSkipped = onlyFailed() && !plan.cases.some(({ row }) => set.lastRun.needsWork(row))
  let isRetry = false
  set.test(kindOf(plan).gateTest(plan.spec) as string, isSkipped, async (test) => {
    if (isRetry) await set.run.retryErrors(indices)
    else set.start(test, indices.length)
    isRetry = true
    const results = await set.run.results(indices)
    for (const [index, result] of results.entries()) set.report(test, index, result)
    await set.enforceGates(test, results)
  })
  runner.afterAll(() => set.end(({ passed }) => !passed))
}
