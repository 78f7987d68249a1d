import type * as Fs from 'node:fs'
import Module from 'node:module'
import type * as PerfHooks from 'node:perf_hooks'
import timers from 'node:timers'
import type * as Util from 'node:util'
import type * as Vm from 'node:vm'

// Jest hands out a subclass of Module whose `createRequire` leads back into its sandbox.
const parent: typeof Module = Object.getPrototypeOf(Module)
const NativeModule = 'createRequire' in parent ? parent : Module
let nativeRequire: NodeJS.Require | undefined

/**
 * Loads a dependency when it is first needed, with Node's own loader: out of reach of a user's `mock('openai')`,
 * and of the browser builds that jsdom would pick.
 */
export function load<T>(name: string): T {
  nativeRequire ??= NativeModule.createRequire(import.meta.url)
  return nativeRequire(name) as T
}

/** Node's own `fs`, even if a test has mocked it. */
export const realFs: typeof Fs = load('node:fs')

/** The real timers, saved at the first import, before a test can fake them. */
export const { setTimeout, clearTimeout, setImmediate, setInterval, clearInterval } = shared('timers', () => ({
  ...timers,
}))

let clock: PerfHooks.Performance | undefined

/** Milliseconds since 1970, by a clock that fake timers do not move. */
export function now(): number {
  clock ??= load<typeof PerfHooks>('node:perf_hooks').performance
  return clock.timeOrigin + clock.now()
}

let turn: Promise<void> | undefined

/** Resolves on the next real turn of the event loop. All who wait for it go on together, a step at a time. */
export function nextTurn(): Promise<void> {
  turn ??= new Promise((resolve) => {
    setImmediate(() => {
      turn = undefined
      resolve()
    })
  })
  return turn
}

/** The globals that a dependency from `load` sees. Jest's sandbox has others. */
export function realGlobals(): typeof globalThis {
  return load<typeof Vm>('node:vm').runInThisContext('globalThis')
}

let NodeAbortController: typeof AbortController | undefined

function findAbortController(): typeof AbortController {
  try {
    return load<typeof Util>('node:util').transferableAbortController().constructor as typeof AbortController
  } catch {
    // Bun lacks that function.
    return realGlobals().AbortController
  }
}

/** Node's own AbortController even under jsdom, whose signals Node's `fetch` refuses. */
export function newAbortController(): AbortController {
  NodeAbortController ??= findAbortController()
  return new NodeAbortController()
}

/** State that the ESM and CJS builds share, since one process can load both. */
export function shared<T>(key: string, create: () => T): T {
  const holder = globalThis as Record<symbol, unknown>
  const symbol = Symbol.for(`expect-judge.${key}`)
  holder[symbol] ??= create()
  return holder[symbol] as T
}
