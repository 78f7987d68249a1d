import { relative } from 'node:path'
import { currentShard, judgeDir, projectRoot, type Shard } from '../config.ts'
import { foregoneGate } from '../gates/baseline/check.ts'
import type { BaselineStore } from '../gates/baseline/file.ts'
import { type CallSite, pointAt } from '../matchers/call-site.ts'
import { outsideTests } from '../matchers/scope.ts'
import { markUnfinished } from '../report/unfinished.ts'
import type { Gate, GateOutcome } from '../results/gate.ts'
import type { RowResult } from '../results/row-result.ts'
import { hosting, nextSetId, type TestRecord } from '../sets/host.ts'
import { checkGates } from '../sets/kinds.ts'
import { baselineAnswers, LastRun } from '../sets/last-run.ts'
import type { Plan } from '../sets/plan.ts'
import { encodeForReporter } from '../sets/records.ts'
import { Run, type RunOptions } from '../sets/run.ts'
import { inert } from '../support/text.ts'
import { gateFailure } from './failures.ts'
import { type DeclaredTest, RAISED_TEST_TIMEOUT, type Runner, type RunningTest } from './runner.ts'

const RUNNERS_DEFAULT_TIMEOUT = 5000

/** A test timeout that the user has set. It becomes the limit of each step, since our tests have none of their own. */
function usersTimeout(runner: Runner): number | undefined {
  const timeout = runner.testTimeout()
  return !timeout || timeout === RUNNERS_DEFAULT_TIMEOUT || timeout === RAISED_TEST_TIMEOUT ? undefined : timeout
}

/** A set in a test runner: what its tests share, and how they report. */
export class DeclaredSet {
  readonly runner: Runner
  readonly plan: Plan
  readonly id: string
  readonly shard: Shard | undefined = currentShard()
  /** It is there once `start` has been called. */
  run!: Run
  /** The gate that fails whatever the rows give. With one, no row runs. */
  foregone: Gate | undefined
  /** The user's call of the describe helper. Failures point there. */
  readonly #site: CallSite
  readonly #timeout: number | undefined
  readonly #reported = new Map<number, RowResult>()
  readonly #prepared = new Map<RowResult, TestRecord>()
  /** The ids of the rows that a failed gate names. */
  #blamed = new Set<string>()
  #lastRun: LastRun | undefined
  #withEarlier = (result: RowResult): RowResult => this.lastRun.withChanges(result, this.run.info)

  constructor(runner: Runner, plan: Plan, site: CallSite) {
    this.runner = runner
    this.plan = plan
    this.id = nextSetId(plan.name)
    this.#site = site
    this.#timeout = usersTimeout(runner)
  }

  get lastRun(): LastRun {
    const { host } = hosting
    this.#lastRun ??= new LastRun(
      judgeDir(),
      `${host?.project} ${relative(projectRoot(), host?.file() ?? '')} ${this.id}`,
      this.plan.guidelines,
    )
    return this.#lastRun
  }

  get store(): BaselineStore {
    return { dir: this.run.settings.dir, mode: hosting.host?.updateMode() ?? 'none' }
  }

  /** Declares a test of this set. A cancelled test stops the whole run, which works ahead of it. */
  test(name: string, isSkipped: boolean, body: (test: RunningTest) => Promise<void>): DeclaredTest {
    return this.runner.test(name, isSkipped, (test) => {
      test.signal?.addEventListener('abort', () => this.run?.stop())
      test.countAssertion()
      return body(test)
    })
  }

  /** Resolves the settings, which a hook may have changed since the set was declared, and tells the reporter. */
  start(test: RunningTest, planned: number, options: RunOptions = {}): void {
    try {
      this.run = new Run(this.plan, {
        ...options,
        timeout: this.#timeout,
        mode: hosting.host?.updateMode(),
        project: hosting.host?.project,
        aroundApp: outsideTests,
      })
    } catch (error) {
      throw pointAt(error as Error, this.#site)
    }
    markUnfinished(judgeDir(hosting.host?.runRoot()))
    if (this.plan.spec.baseline) this.#withEarlier = baselineAnswers(this.run)
    this.foregone = foregoneGate(this.run.info, this.store)
    test.record({ type: 'set', set: this.id, info: this.run.info, planned: this.foregone ? 0 : planned })
    if (this.foregone) test.record({ type: 'gates', set: this.id, outcome: { gates: [this.foregone], notices: [] } })
  }

  #recordOf(index: number, result: RowResult): TestRecord {
    return { type: 'row', set: this.id, index, result: this.#withEarlier(result) }
  }

  /** Starts rows ahead of their tests. Their records are made ahead too, which is faster than between two tests. */
  prefetch(indices: readonly number[]): void {
    this.run.prefetch(indices, (index, result) => {
      if (this.#reported.has(index)) return
      const record = this.#recordOf(index, result)
      encodeForReporter(record)
      this.#prepared.set(result, record)
    })
  }

  /** Sends a row's result to the reporter, unless it has it already. */
  report(test: RunningTest, index: number, result: RowResult): void {
    if (this.#reported.get(index) === result) return
    this.#reported.set(index, result)
    test.record(this.#prepared.get(result) ?? this.#recordOf(index, result))
    this.#prepared.delete(result)
  }

  /** The error that fails a test of this set. */
  failure(message: string): Error {
    return pointAt(Object.assign(new Error(message), { name: 'JudgeFailure' }), this.#site)
  }

  /** Fails a test on a missed gate, and else notes what there is to say. */
  async enforce(test: RunningTest, { gates, notices }: GateOutcome): Promise<void> {
    const missed = gates.filter(({ passed }) => !passed)
    if (missed.length > 0) throw this.failure(gateFailure(missed))
    for (const notice of notices) await test.note(inert(notice))
  }

  /** Checks the set's gates on all its rows. */
  enforceGates(test: RunningTest, results: RowResult[], alongside?: Gate[]): Promise<void> {
    const outcome = checkGates(this.run.info, results, { ...this.store, alongside })
    this.#blamed = new Set(outcome.gates.flatMap(({ rows = [] }) => rows.map(({ id }) => id)))
    test.record({ type: 'gates', set: this.id, outcome })
    return this.enforce(test, outcome)
  }

  /** Stops what still runs, and keeps the results for the next run. */
  end(fellShort: (result: RowResult) => boolean): void {
    if (!this.run) return
    this.run.stop()
    const rows = this.plan.cases.map(({ row }) => row)
    this.lastRun.save(rows, this.#reported.values(), this.run.info, this.#blamed, fellShort)
  }
}
