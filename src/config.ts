import { resolve } from 'node:path'
import { URL } from 'node:url'
import { checkCount, checkOptionNames, isRecord, refuse } from './support/checks.ts'
import { UsageError } from './support/errors.ts'
import { shared } from './support/host.ts'

/** One message of a judge's prompt. */
export interface Message {
  role: 'system' | 'user' | 'assistant'
  content: string
}

/** A model that you call yourself. `id` is its name in the cache and in reports. */
export interface CustomModel {
  id: string
  call: (messages: Message[], options: { signal: AbortSignal }) => Promise<string>
}

/** `provider:/name`, a bare name beside `baseURL`, `offline`, or a model that you call yourself. */
export type Model = string | CustomModel

/** `auto` reads and writes, `replay` only reads, `refresh` only writes, `off` does neither. */
export type CacheMode = 'auto' | 'replay' | 'refresh' | 'off'

/** Cost per million tokens. */
export interface Price {
  input: number
  output: number
}

/** What `configure()` and `judgePlugin()` take. The environment, and a judge's or a set's own option, come first. */
export interface Config {
  /** The judge model (`JUDGE_MODEL`). Default: none, so the offline judges run. */
  model?: Model
  /** The server for bare model names and for the default model's provider (`JUDGE_BASE_URL`). */
  baseURL?: string
  /** The key for bare model names and for the default model's provider (`JUDGE_API_KEY`). */
  apiKey?: string
  /** Judge calls in flight (`JUDGE_CONCURRENCY`). Default 32; it shrinks when the server pushes back. */
  concurrency?: number
  /** App calls in flight. Default 8. With 1, each row's app runs inside its own test. */
  appConcurrency?: number
  /** Milliseconds for one verdict with its retries, or one call of the app (`JUDGE_TIMEOUT`). Default 120000. */
  timeout?: number
  /** How stored verdicts are used (`JUDGE_CACHE`). Default `auto`. */
  cache?: CacheMode
  /** The folder of the cache, baselines and report (`JUDGE_DIR`). Default `.judge`. */
  dir?: string
  /** `2/4` runs a stable quarter of every set's rows (`JUDGE_SHARD`). */
  shard?: string
  /** Extra request headers. They go where `apiKey` goes. */
  headers?: Record<string, string>
  /** Extra fields for the request's body. */
  parameters?: Record<string, unknown>
  /** Cost per million tokens: one price, or a price for each model name. */
  prices?: Price | Record<string, Price>
}

/** The `index`th of `count` parts, counted from 1. */
export interface Shard {
  index: number
  count: number
}

/** Every setting, resolved for one judge or set. */
export interface Settings extends Pick<Config, 'baseURL' | 'apiKey' | 'headers' | 'parameters' | 'prices'> {
  /** `undefined` means the offline judges. */
  model?: Model
  /** The model that the environment or the config names. `baseURL`, `apiKey` and `headers` are its provider's. */
  defaultModel?: Model
  concurrency: number
  appConcurrency: number
  timeout: number
  cache: CacheMode
  /** An absolute path. */
  dir: string
}

interface State {
  configured: Config
  /** What a runner's edge knows: the plugin's options and the project's root. */
  runner: { config?: Config; root?: string }
}

const state = (): State => shared<State>('config', () => ({ configured: {}, runner: {} }))

const CACHE_MODES: readonly unknown[] = ['auto', 'replay', 'refresh', 'off']
/** Judge calls in flight where nothing says otherwise. */
export const DEFAULT_CONCURRENCY = 32
/** Node's timers fire at once beyond this. */
export const LONGEST_TIMEOUT = 2 ** 31 - 1

const VARIABLES: Partial<Record<keyof Config, string>> = {
  model: 'JUDGE_MODEL',
  baseURL: 'JUDGE_BASE_URL',
  apiKey: 'JUDGE_API_KEY',
  concurrency: 'JUDGE_CONCURRENCY',
  timeout: 'JUDGE_TIMEOUT',
  cache: 'JUDGE_CACHE',
  dir: 'JUDGE_DIR',
  shard: 'JUDGE_SHARD',
}

const isPrice = (value: unknown): boolean =>
  isRecord(value) && [value.input, value.output].every((cost) => typeof cost === 'number' && cost >= 0)

/** The checks of values that may hold a secret never show the value. */
const CHECKS: Record<keyof Config, (what: string, value: unknown) => void> = {
  model(what, value) {
    if (typeof value === 'string' && !value.trim()) {
      throw new UsageError(
        `${what} is empty, which is how a missing CI secret looks. Name a model, such as "openai:/gpt-4.1-mini", or "offline" for the offline judges.`,
      )
    }
    const custom = isRecord(value) && typeof value.id === 'string' && value.id && typeof value.call === 'function'
    if (typeof value !== 'string' && !custom) refuse(what, '"provider:/name" or { id, call }', value)
  },
  baseURL(what, value) {
    if (typeof value !== 'string' || !/^https?:\/\//i.test(value) || !URL.canParse(value)) {
      throw new UsageError(`${what} must be a full http(s) URL, such as "http://localhost:8000/v1".`)
    }
  },
  apiKey(what, value) {
    if (typeof value !== 'string') throw new UsageError(`${what} must be text.`)
  },
  concurrency: checkCount,
  appConcurrency: checkCount,
  timeout: checkCount,
  cache(what, value) {
    if (!CACHE_MODES.includes(value)) refuse(what, `one of ${CACHE_MODES.join(', ')}`, value)
  },
  dir(what, value) {
    if (typeof value !== 'string' || !value) refuse(what, "a folder's path", value)
  },
  shard: parseShard,
  headers(what, value) {
    if (!isRecord(value) || Object.values(value).some((text) => typeof text !== 'string')) {
      throw new UsageError(`${what} must be an object of texts, such as { "X-Team": "search" }.`)
    }
  },
  parameters(what, value) {
    if (!isRecord(value)) refuse(what, 'an object of body fields', value)
  },
  prices(what, value) {
    if (!isPrice(value) && !(isRecord(value) && Object.values(value).every(isPrice))) {
      refuse(what, '{ input, output } per million tokens, or one such price for each model name', value)
    }
  },
}

function parseShard(what: string, value: unknown): Shard {
  const [, index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(String(value))?.map(Number) ?? []
  if (index < 1 || index > count) refuse(what, 'a part and a count, from "1/4" to "4/4"', value)
  return { index, count }
}

/** Checks the settings among `options`, and leaves its other fields alone. */
export function checkSettings(where: string, options: Config): void {
  for (const name of Object.keys(CHECKS) as (keyof Config)[]) {
    if (options[name] !== undefined) CHECKS[name](`${where}: "${name}"`, options[name])
  }
}

/** Checks a whole config, unknown names included. */
export function checkConfig(where: string, config: Config): void {
  checkOptionNames(where, config, Object.keys(CHECKS))
  checkSettings(where, config)
}

/** Sets defaults for every later judge call. Calls add up, and `undefined` clears a setting. */
export function configure(config: Config): void {
  checkConfig('configure()', config)
  Object.assign(state().configured, config)
}

/** What `configure()` has set that a reporter needs too, and cannot see from its own process. */
export function reporterSettings(): Config | undefined {
  const { dir, shard } = state().configured
  return dir || shard ? { ...(dir && { dir }), ...(shard && { shard }) } : undefined
}

/** Takes what only a test runner knows. */
export function setRunnerDefaults(defaults: State['runner']): void {
  state().runner = defaults
}

/** Where relative paths start: the runner's root, or else the working folder. */
export function projectRoot(): string {
  return state().runner.root ?? process.cwd()
}

function fromEnvironment(name: keyof Config): unknown {
  const variable = VARIABLES[name]
  const text = variable && process.env[variable]?.trim()
  // An empty model must be an error. Any other empty variable is an unset one.
  if (!variable || text === undefined || (!text && name !== 'model')) return undefined
  const value = (name === 'concurrency' || name === 'timeout') && /^\d+$/.test(text) ? Number(text) : text
  CHECKS[name](variable, value)
  return value
}

/** One setting from the environment, `configure()` or the plugin, in that order. */
export function setting<Name extends keyof Config>(name: Name, plugin = state().runner.config): Config[Name] {
  return (fromEnvironment(name) as Config[Name]) ?? state().configured[name] ?? plugin?.[name]
}

/** The part of every set's rows that this process runs, if it is a shard. */
export function currentShard(plugin?: Config): Shard | undefined {
  const shard = setting('shard', plugin)
  return shard === undefined ? undefined : parseShard('"shard"', shard)
}

/** The folder of the cache, baselines and report. */
export function judgeDir(root = projectRoot(), plugin?: Config): string {
  return resolve(root, setting('dir', plugin) ?? '.judge')
}

/** Resolves every setting. `own` holds a judge's or a set's own options, which come first. */
export function resolveSettings(own: Config = {}, defaultTimeout = 120_000): Settings {
  const model = own.model ?? setting('model')
  const emptyVariable = process.env.JUDGE_MODEL?.trim() === ''
  return {
    model: model === 'offline' ? undefined : model,
    defaultModel: emptyVariable ? undefined : setting('model'),
    baseURL: setting('baseURL'),
    apiKey: setting('apiKey'),
    concurrency: own.concurrency ?? setting('concurrency') ?? DEFAULT_CONCURRENCY,
    appConcurrency: own.appConcurrency ?? setting('appConcurrency') ?? 8,
    timeout: Math.min(own.timeout ?? setting('timeout') ?? defaultTimeout, LONGEST_TIMEOUT),
    // `replay` promises that nothing leaves the machine, so no set may overrule it.
    cache: setting('cache') === 'replay' ? 'replay' : (own.cache ?? setting('cache') ?? 'auto'),
    dir: judgeDir(),
    headers: setting('headers'),
    parameters: setting('parameters'),
    prices: setting('prices'),
  }
}

/** A model's name in the cache and in reports. */
export function modelName(model: Model): string {
  return typeof model === 'string' ? model : model.id
}
