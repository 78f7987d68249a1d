import { type Config, checkSettings } from '../config.ts'
import type { LoadOptions } from '../dataset/load.ts'
import { MAX_RUNS } from '../gates/baseline/file.ts'
import { LIMIT_NAMES } from '../gates/limits.ts'
import type { ToolCallOptions } from '../judges/calls/compare.ts'
import type { Judge } from '../judges/judge.ts'
import type { GateSpec, Limits } from '../results/set-info.ts'
import type { Data, GuidelinesInput } from '../rows/row.ts'
import type { Scorer } from '../scorers/scorer.ts'
import { checkCount, checkOptionNames, checkShare, isRecord, refuse } from '../support/checks.ts'
import { UsageError } from '../support/errors.ts'
import type { App, RunContext } from './eval/answer.ts'
import type { Setup } from './eval/run-row.ts'
import type { ScoredOutput } from './inferred.ts'
import type { SabotageOption } from './sabotage/options.ts'

/** The names that `metrics` takes. */
export type BuiltinName =
  | 'correctness'
  | 'groundedness'
  | 'relevance_to_query'
  | 'safety'
  | 'chunk_relevance'
  | 'context_sufficiency'
  | 'guideline_adherence'
  | 'global_guideline_adherence'
  | 'no_pii'
  | 'tool_call_correctness'
  | 'tool_call_efficiency'
  | 'conversation_completeness'
  | 'instruction_adherence'
  | 'knowledge_retention'
  | 'no_user_frustration'

/** What every kind of set takes: its rows, and settings of its own. */
export interface SetOptions
  extends Pick<Config, 'model' | 'concurrency' | 'timeout' | 'cache' | 'maxCalls' | 'images'> {
  /** Rows, an object of columns, or a file's path. */
  data: Data
  /** Maps a field to the file's own header, such as `{ request: 'Question' }`. */
  columns?: LoadOptions['columns'] | undefined
  /** The sheet to take, where `data` is a workbook. */
  sheet?: string | undefined
  /** Ask this many times for each verdict and take the median score. */
  samples?: number | undefined
}

/** How a set is held to its baseline. */
export interface BaselineOptions {
  /** The share of unchanged runs that may fail by chance. Default 0.05. */
  alpha?: number | undefined
  /** The largest drop of a rate that is allowed. Default 0.25. */
  maxDrop?: number | undefined
  /** The runs of each row in a new baseline. Default 3. With 1, changed rows are not run again. */
  runs?: number | undefined
  /** Whether the baseline keeps each row's answer, to show beside a later one. Default `true`. */
  responses?: boolean | undefined
  /** How many rows may break, whatever the set's size and whatever got better. Default 0. */
  maxBroken?: number | undefined
  /** `-u` adds rows and records gains, but lowers or drops nothing unless `JUDGE_ACCEPT` names the set. Default `false`. */
  ratchet?: boolean | undefined
}

/** What `describeEvalSet` takes. The type parameters are those of the rows' columns, and of what the app returns. */
export interface EvalOptions<Request = string, Output = unknown, Expected = unknown, Metadata = unknown>
  extends SetOptions,
    Pick<Config, 'appConcurrency'> {
  /** Answers each row. Without it the rows hold their responses. */
  app?: App<Request, RunContext, Output | PromiseLike<Output>> | undefined
  /** Runs before each run of a row, and may return a clean-up. The run keeps its `appConcurrency` slot until it is judged. */
  setup?: Setup | undefined
  /** Built-in judges by name; `[]` is none. Default: those that fit each row, or none beside `scorers`. */
  metrics?: readonly BuiltinName[] | undefined
  /** Further judges. They run on every row. */
  judges?: readonly Judge[] | undefined
  /** Give each row a score from 0 to 1, from the values as you wrote them. */
  scorers?: readonly Scorer<Request, ScoredOutput<Output>, Expected, Metadata>[] | undefined
  /** Few-shot rows, or a file's path. Each judge gets those that rate it. */
  examples?: Data | undefined
  /** Rows with rating columns, or their file. A label overrules its judge on exactly the inputs that the judge reads. */
  labels?: Data | undefined
  /** Guidelines for every row. */
  globalGuidelines?: GuidelinesInput | undefined
  /** The least share, from 0 to 1, for a judge, a scorer, `overall`, or a measure of retrieval such as `document_recall@5`. */
  thresholds?: Readonly<Record<string, number>> | undefined
  /** A column, or a dotted path into one. Each of its values, or each item of a list, gets figures of its own. */
  groupBy?: string | undefined
  /** Thresholds for the rows of single groups, such as `{ legal: { correctness: 1 } }`. */
  groupThresholds?: Readonly<Record<string, Readonly<Record<string, number>>>> | undefined
  /** The most that the app may spend on a row, on average. */
  limits?: Limits | undefined
  /** Fails on a real drop from the stored baseline. */
  baseline?: boolean | BaselineOptions | undefined
  /** Runs each row this many times. It passes a judge if every run does, or `atLeast` of them. A score is their mean. */
  repeat?: number | { runs: number; atLeast?: number | undefined } | undefined
  /** How calls are held to `expected_tool_calls`: whether order counts, and which extra calls are allowed. */
  toolCalls?: ToolCallOptions | undefined
  /** The judge's model plays the user, from each row's `goal` and `persona`. */
  simulate?: boolean | SimulateOptions | undefined
  /** Spoils good answers in known ways, and tests that the set's judges notice. */
  sabotage?: SabotageOption | undefined
  /** The share of rows that may end in an error. Default 0. */
  maxErrorRate?: number | undefined
}

/** An eval set's options once their types have done their job. */
export type AnyEvalOptions = Omit<EvalOptions<never>, 'scorers'> & { scorers?: readonly unknown[] | undefined }

/** The names of the options in `EvalOptions` beyond those of `SetOptions`. */
export const EVAL_OPTIONS = [
  'app',
  'setup',
  'appConcurrency',
  'metrics',
  'judges',
  'examples',
  'labels',
  'globalGuidelines',
  'scorers',
  'thresholds',
  'groupBy',
  'groupThresholds',
  'limits',
  'baseline',
  'maxErrorRate',
  'repeat',
  'sabotage',
  'toolCalls',
  'simulate',
]

/** Checks what every set takes, and that the other options are among `own`. */
export function checkSetOptions(where: string, options: SetOptions, own: readonly string[]): void {
  checkOptionNames(where, options, [
    'data',
    'columns',
    'sheet',
    ...own,
    'model',
    'samples',
    'concurrency',
    'timeout',
    'cache',
    'maxCalls',
    'images',
  ])
  if (options.data === undefined) throw new UsageError(`${where} needs "data": a list of rows, or a file's path.`)
  checkSettings(where, options)
  if (options.samples !== undefined) checkCount(`${where}: "samples"`, options.samples)
}

function readBaselineOption(where: string, baseline: EvalOptions['baseline']): GateSpec['baseline'] {
  if (baseline === undefined || baseline === false) return undefined
  if (baseline !== true && !isRecord(baseline))
    refuse(`${where}: "baseline"`, 'true or { alpha, maxDrop, runs, responses, maxBroken, ratchet }', baseline)
  const limits = baseline === true ? {} : baseline
  checkOptionNames(`${where}: "baseline"`, limits, ['alpha', 'maxDrop', 'runs', 'responses', 'maxBroken', 'ratchet'])
  const { alpha = 0.05, maxDrop = 0.25, runs = 3, responses = true, maxBroken = 0, ratchet = false } = limits
  if (typeof alpha !== 'number' || !(alpha > 0 && alpha < 1)) {
    refuse(`${where}: "baseline.alpha"`, 'above 0 and below 1, such as 0.05', alpha)
  }
  checkShare(`${where}: "baseline.maxDrop"`, maxDrop)
  checkCount(`${where}: "baseline.runs"`, runs)
  if (runs > MAX_RUNS) refuse(`${where}: "baseline.runs"`, `at most ${MAX_RUNS}`, runs)
  if (typeof responses !== 'boolean') refuse(`${where}: "baseline.responses"`, 'true or false', responses)
  if (typeof maxBroken !== 'number' || !Number.isInteger(maxBroken) || maxBroken < 0) {
    refuse(`${where}: "baseline.maxBroken"`, 'a whole number of rows, 0 or more', maxBroken)
  }
  if (typeof ratchet !== 'boolean') refuse(`${where}: "baseline.ratchet"`, 'true or false', ratchet)
  return { alpha, maxDrop, runs, responses, ...(maxBroken > 0 && { maxBroken }), ...(ratchet && { ratchet }) }
}

function readThresholds(what: string, thresholds: unknown): Record<string, number> {
  if (!isRecord(thresholds)) refuse(what, 'an object such as { groundedness: 0.9 }', thresholds)
  return { ...(thresholds as Record<string, number>) }
}

function readRepeat(where: string, option: unknown = 1): Pick<GateSpec, 'repeat' | 'atLeast'> {
  if (isRecord(option)) checkOptionNames(`${where}: "repeat"`, option, ['runs', 'atLeast'])
  const { runs, atLeast = runs } = isRecord(option) ? option : { runs: option }
  checkCount(`${where}: "repeat${isRecord(option) ? '.runs' : ''}"`, runs)
  checkCount(`${where}: "repeat.atLeast"`, atLeast)
  if (atLeast > runs) refuse(`${where}: "repeat.atLeast"`, `at most its "runs", ${runs}`, atLeast)
  return { ...(runs > 1 && { repeat: runs }), ...(atLeast < runs && { atLeast }) }
}

function readGroups(
  where: string,
  { groupBy, groupThresholds: given }: AnyEvalOptions,
): Pick<GateSpec, 'groupBy' | 'groupThresholds'> {
  if (groupBy === undefined && given === undefined) return {}
  if (groupBy === undefined)
    throw new UsageError(`${where}: "groupThresholds" needs "groupBy", the column that holds each row's group.`)
  if (typeof groupBy !== 'string' || !groupBy.trim()) refuse(`${where}: "groupBy"`, "a column's name", groupBy)
  if (given === undefined) return { groupBy }
  if (!isRecord(given)) refuse(`${where}: "groupThresholds"`, 'an object such as { legal: { correctness: 1 } }', given)
  const entries = Object.entries(given).map(([group, own]) => [
    group,
    readThresholds(`${where}: the thresholds of "${group}"`, own),
  ])
  return { groupBy, groupThresholds: Object.fromEntries(entries) }
}

function readLimits(where: string, { limits, app }: AnyEvalOptions): Pick<GateSpec, 'limits'> {
  if (limits === undefined) return {}
  checkOptionNames(`${where}: "limits"`, limits, LIMIT_NAMES)
  for (const [name, limit] of Object.entries(limits)) {
    if (limit !== undefined && !(Number.isFinite(limit) && limit > 0))
      refuse(`${where}: "limits.${name}"`, 'a number above 0', limit)
  }
  if (limits.latencySeconds !== undefined && !app)
    throw new UsageError(`${where}: "limits.latencySeconds" needs an "app" to time.`)
  return { limits: { ...limits } }
}

/** An eval set's gates, checked and with their defaults. */
export function readGateSpec(where: string, options: AnyEvalOptions): GateSpec {
  const { maxErrorRate = 0 } = options
  const repeat = readRepeat(where, options.repeat)
  const thresholds = readThresholds(
    `${where}: "thresholds"`,
    options.thresholds === undefined ? {} : options.thresholds,
  )
  const groups = readGroups(where, options)
  for (const [name, least] of [thresholds, ...Object.values(groups.groupThresholds ?? {})].flatMap(Object.entries)) {
    checkShare(`${where}: the threshold for ${name}`, least)
  }
  checkShare(`${where}: "maxErrorRate"`, maxErrorRate)
  return {
    thresholds,
    baseline: readBaselineOption(where, options.baseline),
    maxErrorRate,
    ...repeat,
    ...groups,
    ...readLimits(where, options),
  }
}

/** How the user is simulated. */
export interface SimulateOptions {
  /** The most turns that the user takes in one conversation, the first included. Default 10. */
  maxTurns?: number | undefined
}

/** Checks a set's `simulate`, and gives its limit of turns. A set with none gives `undefined`. */
export function readSimulateOption(where: string, option: unknown, hasApp: boolean): number | undefined {
  if (option === undefined || option === false) return undefined
  if (option !== true && !isRecord(option)) refuse(`${where}: "simulate"`, 'true or { maxTurns }', option)
  const given = option === true ? {} : option
  checkOptionNames(`${where}: "simulate"`, given, ['maxTurns'])
  const { maxTurns = 10 } = given
  checkCount(`${where}: "simulate.maxTurns"`, maxTurns)
  if (!hasApp) throw new UsageError(`${where}: "simulate" needs an "app" for the simulated user to talk to.`)
  return maxTurns
}
