import { type Config, resolveSettings, type Settings, type Shard } from '../config.ts'
import { inputsHash } from '../gates/baseline-file.ts'
import { judgedBy } from '../judges/decide.ts'
import type { Definition, JudgeContext } from '../judges/definition.ts'
import { shotText } from '../judges/examples.ts'
import { warnIfExamplesUnread } from '../judges/judge.ts'
import type { JudgeUsage, RowResult } from '../measures/result.ts'
import type { JudgeStamp, SetInfo } from '../measures/types.ts'
import type { Row } from '../rows/row.ts'
import { hash } from '../support/hash.ts'
import type { SetOptions } from './options.ts'
import { limitTo, Pool } from './pool.ts'

/** What a row's work gets. */
export interface RowContext extends JudgeContext {
  info: SetInfo
  /** Runs the user's app or guardrail within `appConcurrency`. */
  queue: <T>(work: () => Promise<T>) => Promise<T>
}

/** A set of any kind, checked and ready to run. Making one calls nothing. */
export interface Plan extends Pick<SetInfo, 'kind' | 'name' | 'spec' | 'guidelines' | 'reading'> {
  rows: Row[]
  options: SetOptions & Pick<Config, 'appConcurrency'>
  judges: Definition[]
  /** Whether each row calls an app or a guardrail of the user's. */
  callsApp: boolean
  /** Never rejects: an error is in its result. */
  runRow(row: Row, context: RowContext): Promise<RowResult>
}

/** A set that has begun to run. */
export interface Run {
  info: SetInfo
  settings: Settings
  pool: Pool<RowResult>
  /** Starts the rows at `indices`, as many at once as keep the app and the judges busy. */
  prefetch(indices: readonly number[]): void
}

/** Whether a shard owns `key`. It goes by a hash, so that adding a row moves no other. */
export function inShard(key: string, shard: Shard | undefined): boolean {
  return !shard || Number.parseInt(hash(key, 8), 16) % shard.count === shard.index - 1
}

/** The indices of the rows that a shard runs. */
export function shardRows(rows: readonly Row[], shard: Shard | undefined): number[] {
  return rows.flatMap((row, index) => (inShard(row.request_id, shard) ? index : []))
}

function stampOf(definition: Definition, settings: Settings): JudgeStamp {
  const { check, builtin, instructions = '', threshold, examples } = definition
  const model = judgedBy(definition, settings)
  warnIfExamplesUnread(definition, model)
  if (check) return { model }
  // What the user gave and nothing of our own layout, which an upgrade may change.
  const shots = (model === 'offline' ? [] : examples.flat()).map((shot) => [
    shotText(definition, shot),
    shot.rating,
    shot.rationale,
  ])
  return {
    model,
    threshold,
    ...(builtin ? { revision: builtin.revision } : { prompt: hash(instructions.replaceAll('\r\n', '\n'), 12) }),
    ...(shots.length > 0 && { examples: hash(JSON.stringify(shots), 12) }),
  }
}

/** What a row's judges cost, with its price where one is known. */
export function usageOf({ spend, settings: { prices } }: JudgeContext): Pick<RowResult, 'usage'> {
  const usage: Record<string, JudgeUsage> = spend
  for (const [model, entry] of Object.entries(usage)) {
    const price = prices && (typeof prices.input === 'number' ? prices : prices[model as keyof typeof prices])
    if (typeof price !== 'object') continue
    entry.cost = (entry.inputTokens * Number(price.input) + entry.outputTokens * Number(price.output)) / 1e6
  }
  return Object.keys(usage).length > 0 ? { usage } : {}
}

/** How a set is run. */
export interface RunOptions extends Pick<SetInfo, 'partial' | 'shard'> {
  /** The limit for each step where no `timeout` is set. */
  timeout?: number
  /** Surrounds each call of the user's app. */
  aroundApp?: <T>(work: () => Promise<T>) => Promise<T>
}

/** Resolves a set's settings and readies its pool. */
export function startRun(plan: Plan, { partial, shard, timeout, aroundApp = (work) => work() }: RunOptions = {}): Run {
  const { kind, name, rows, spec, guidelines, reading, options } = plan
  const settings = resolveSettings(options, timeout)
  const judges = Object.fromEntries(plan.judges.map((judge) => [judge.name, stampOf(judge, settings)]))
  const digest = shard && hash(rows.map((row) => `${row.request_id} ${inputsHash(row)}`).join('\n'), 12)
  const info: SetInfo = { kind, name, size: rows.length, digest, spec, judges, guidelines, reading, partial, shard }
  const limit = limitTo(settings.appConcurrency)
  const queue: RowContext['queue'] = (work) => limit(() => aroundApp(work))
  const pool = new Pool(async (index, signal) => {
    const context = { settings, samples: options.samples, spend: {}, signal, info, queue }
    return Object.assign(await plan.runRow(rows[index] as Row, context), usageOf(context))
  })
  const width = settings.concurrency + settings.appConcurrency
  return { info, settings, pool, prefetch: (indices) => pool.prefetch(indices, width) }
}

/** Runs the rows at `indices` to their end. */
export async function finishRun(run: Run, indices: readonly number[]): Promise<RowResult[]> {
  run.prefetch(indices)
  const results: RowResult[] = []
  for (const index of indices) results.push(await run.pool.result(index))
  return results
}
