import { resolveSettings, type Settings, type Shard } from '../config.ts'
import type { Case } from '../dataset/case.ts'
import { tryFindBaseline, type UpdateMode } from '../gates/baseline/file.ts'
import { inputsHash } from '../gates/inputs-hash.ts'
import { isFinal, rowSpec } from '../gates/policy.ts'
import type { Definition } from '../judges/definition.ts'
import { exceeds } from '../measures/intervals.ts'
import type { Budget } from '../models/ask.ts'
import { hasError, type RowResult } from '../results/row-result.ts'
import type { SetInfo } from '../results/set-info.ts'
import { totalUsage, usageOf } from '../results/usage.ts'
import type { Row } from '../rows/row.ts'
import { hash } from '../support/hash.ts'
import { describeJudge } from './describe-judge.ts'
import { type RowHistory, type RowState, toRowResult } from './history.ts'
import type { Plan, RowContext } from './plan.ts'
import { limitTo, Pool } from './pool.ts'

/** Whether a shard owns `key`. It goes by a hash, so that adding a row moves no other. */
export function inShard(key: string, shard: Shard | undefined): boolean {
  return !shard || Number.parseInt(hash(key, 8), 16) % shard.count === shard.index - 1
}

/** The indices of the rows that a shard runs. */
export function shardRows(cases: readonly Case[], shard: Shard | undefined): number[] {
  return cases.flatMap(({ row }, index) => (inShard(row.request_id, shard) ? index : []))
}

/** How a set is run. */
export interface RunOptions extends Pick<SetInfo, 'partial' | 'shard' | 'project'> {
  /** The limit for each step where no `timeout` is set. */
  timeout?: number
  /** Whether baselines may be written. Default `none`. */
  mode?: UpdateMode
  /** Surrounds each call of the user's app. */
  aroundApp?: <T>(work: () => Promise<T>) => Promise<T>
}

/** A set that has begun to run. It holds each row's history, and the result that follows from it. */
export class Run {
  readonly info: SetInfo
  readonly settings: Settings
  readonly #plan: Plan
  readonly #pool: Pool
  readonly #budget: Budget | undefined
  /** Why a judge's model was stopped, and the rows that this has cost a verdict. */
  readonly #stopped: { reason?: string; cases: Set<Case> } = { cases: new Set() }
  /** Whether this run may become a baseline, which one passing error should not cost. */
  readonly #isRecording: boolean
  readonly #queue: RowContext['queue']
  readonly #rows = new Map<number, Promise<RowState<unknown>>>()

  constructor(
    plan: Plan,
    { partial, shard, project, timeout, mode = 'none', aroundApp = (work) => work() }: RunOptions = {},
  ) {
    const { kind, name, cases, spec, guidelines, reading, namedJudges, labels, group, options } = plan
    const settings = resolveSettings(options, timeout)
    const judges = Object.fromEntries([
      ...plan.judges.map((judge) => [judge.name, describeJudge(judge, settings)]),
      ...(plan.scorers ?? []).map(({ name, min }) => [name, { model: 'code', threshold: min, isScorer: true }]),
    ])
    const digest = shard && hash(cases.map(({ row }) => `${row.request_id} ${inputsHash(row)}`).join('\n'), 12)
    const limit = limitTo(settings.appConcurrency)
    this.info = {
      kind,
      name,
      size: cases.length,
      digest,
      spec,
      judges,
      project,
      group,
      guidelines,
      reading,
      namedJudges,
      labels,
      partial,
      shard,
    }
    this.settings = settings
    this.#plan = plan
    const mayWrite = spec.baseline && mode !== 'none' && partial !== 'filtered' && settings.cache !== 'replay'
    this.#isRecording = Boolean(mayWrite && (mode === 'all' || !tryFindBaseline(settings.dir, this.info)))
    this.#budget = settings.maxCalls === undefined ? undefined : { max: settings.maxCalls, used: 0 }
    // Enough rows at once to keep both the app and the judges busy.
    this.#pool = new Pool(settings.concurrency + settings.appConcurrency)
    this.#queue = (work) => limit(() => aroundApp(work))
  }

  /** Whether the set picks its built-in judges with `metrics`. */
  get listsMetrics(): boolean {
    return this.#plan.options.metrics !== undefined
  }

  /** Why the set is given up: a stopped model has cost more rows their verdict than `maxErrorRate` allows. */
  #whyStopped(): string | undefined {
    const { reason, cases } = this.#stopped
    return exceeds(cases.size / this.info.size, rowSpec(this.info).maxErrorRate ?? 0) ? reason : undefined
  }

  /** Adds what `step` gives, and what its judges cost, to a row's history. */
  async #extend(
    testCase: Case,
    earlier: RowHistory<unknown>,
    step: (context: RowContext) => Promise<Partial<RowHistory<unknown>>>,
  ): Promise<RowState<unknown>> {
    const { settings, info } = this
    const stop: Pick<RowHistory<unknown>, 'stoppedBy'> = {}
    const context: RowContext = {
      settings,
      samples: this.#plan.options.samples,
      spend: {},
      budget: this.#budget,
      signal: this.#pool.signal,
      info,
      queue: this.#queue,
      onStop: (reason) => {
        stop.stoppedBy = reason
        this.#stopped.reason ??= reason
        this.#stopped.cases.add(testCase)
      },
      whyStopped: () => this.#whyStopped(),
    }
    const history = { ...earlier, ...(await step(context)), ...stop, ...totalUsage([earlier, usageOf(context)]) }
    return { testCase, history, result: toRowResult(history, this.#plan, info) }
  }

  /** A row as it stands. It starts the row where the prefetch has not. */
  #row(index: number): Promise<RowState<unknown>> {
    const testCase = this.#plan.cases[index] as Case
    const row =
      this.#rows.get(index) ??
      this.#extend(testCase, { attempts: [] }, async (context) => {
        const first = await this.#plan.attempt(testCase, context)
        const result = this.#isRecording && this.#plan.resultOf(first, this.info)
        const isWorthRetrying = result && hasError(result) && !isFinal(result, this.info) && !this.#stopped.reason
        return { attempts: isWorthRetrying ? [first, await this.#plan.attempt(testCase, context, first)] : [first] }
      })
    this.#rows.set(index, row)
    return row
  }

  /** Starts the rows at `indices`, ahead of those who will wait for them. */
  prefetch(indices: readonly number[], onResult?: (index: number, result: RowResult) => void): void {
    void this.#pool.each(indices, (index) => this.#row(index).then(({ result }) => onResult?.(index, result)))
  }

  /** A row's result. It is a new object only when its history has changed. */
  async result(index: number): Promise<RowResult> {
    // Rows run much faster together than one by one between tests, so no test overtakes the pool.
    if (!this.#rows.has(index)) await this.#pool.pause
    return (await this.#row(index)).result
  }

  /** Runs a row again, as a retried test must, unless its failure is one that no retry can undo. */
  async retry(index: number): Promise<RowResult> {
    const {
      testCase,
      history: { attempts, usage },
      result,
    } = await this.#row(index)
    if (isFinal(result, this.info)) return result
    const retried = await this.#extend(testCase, { attempts, ...(usage && { usage }) }, async (context) => ({
      attempts: [...attempts, await this.#plan.attempt(testCase, context, attempts.at(-1))],
    }))
    this.#rows.set(index, Promise.resolve(retried))
    return retried.result
  }

  /** Retries those of the rows that an error has failed, as a retried test of all the rows must. */
  async retryErrors(indices: readonly number[]): Promise<void> {
    const results = await this.results(indices)
    await Promise.all(
      indices
        .filter((_, at) => !results[at]?.passed && hasError(results[at] as RowResult))
        .map((index) => this.retry(index)),
    )
  }

  /** Runs the rows at `indices` to their end. */
  async results(indices: readonly number[]): Promise<RowResult[]> {
    this.prefetch(indices.filter((index) => !this.#rows.has(index)))
    const results: RowResult[] = []
    for (const index of indices) results.push(await this.result(index))
    return results
  }

  /** The same, and then the further work that the gates need. */
  async finalize(indices: readonly number[], mode: UpdateMode): Promise<RowResult[]> {
    const results = await this.results(indices)
    if (this.#whyStopped() !== undefined) return results
    const rows = await Promise.all(indices.map((index) => this.#row(index)))
    await this.#plan.finalize?.({
      info: this.info,
      store: { dir: this.settings.dir, mode },
      replays: this.settings.cache === 'replay',
      rows: () => rows,
      extend: (isDue, step) =>
        this.#pool.each(
          [...rows.entries()].filter(([, row]) => isDue(row)),
          async ([at, row]) => {
            const extended = this.#extend(row.testCase, row.history, (context) => step(row, context))
            this.#rows.set(indices[at] as number, extended)
            rows[at] = await extended
          },
        ),
    })
    // A step that threw is rejected here, and is not passed over.
    return this.results(indices)
  }

  /** The case of one of the set's rows, with `row` in place of its own. */
  caseWith(row: Row): Case {
    return { ...(this.#plan.cases.find((own) => own.row.request_id === row.request_id) as Case), row }
  }

  /** The last attempt at each row that has begun, by its id. It has the live values, which a result holds only as JSON. */
  async lastAttempts(): Promise<Map<string, unknown>> {
    const rows = await Promise.all(this.#rows.values())
    return new Map(rows.map(({ testCase, history }) => [testCase.row.request_id, history.attempts.at(-1)]))
  }

  /** Judges a changed copy of a case, with the judges that `isConcerned` picks. The set's own result stays as it is. */
  async judge(testCase: Case, isConcerned: (judge: Definition) => boolean, output?: unknown): Promise<RowResult> {
    const step = async (context: RowContext) => ({
      attempts: [await this.#plan.judgeRow?.(testCase, context, isConcerned, output)],
    })
    return (await this.#extend(testCase, { attempts: [] }, step)).result
  }

  /** Starts no further row, and aborts those that are running. */
  stop(): void {
    this.#pool.stop()
  }
}
