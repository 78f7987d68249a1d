import type { Config } from '../config.ts'

/** The key in a task's `meta` that holds its records, as lines of JSON. They ride there into blob reports too. */
export const META_KEY = 'expectJudge'

/** A task's `meta`, as we use it. */
export interface JudgeMeta {
  [META_KEY]?: string[]
  /** On a test file: it declares a set. */
  expectJudgeSets?: true
  /** On a test file: the data files that it read. */
  expectJudgeData?: string[]
}

/** What the plugin and the reporter provide to the workers. */
export interface Provided {
  'expect-judge:config'?: Config
  /** The root of the run, from the reporter. */
  'expect-judge:reporter'?: { root: string }
}

/** Provides one of our values. Users' own `ProvidedContext` type is left as it is. */
export function provide<Key extends keyof Provided>(
  target: { provide: unknown },
  key: Key,
  value: Provided[Key],
): void {
  ;(target as { provide(key: Key, value: Provided[Key]): void }).provide(key, value)
}
