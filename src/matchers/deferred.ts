// Most test files use no judge, and parsing the judges is most of what we would cost them. So the setup files load
// them only for a file that may need them, and give every other file matchers that load them when called.

import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { shared } from '../support/host.ts'
import type { matchers } from './list.ts'
import type { Matcher } from './matcher.ts'

/** The matchers, as `expect.extend` takes them. */
export type Matchers = typeof matchers

const NAMES = Object.keys({
  toPassJudge: true,
  toBeGroundedIn: true,
  toBeCorrectAnswer: true,
  toBeRelevantTo: true,
  toBeSafe: true,
  toFollowGuidelines: true,
  toHaveRetrievalPrecision: true,
  toHaveCalledTools: true,
  toHaveCalledTool: true,
} satisfies Record<keyof Matchers, true>) as (keyof Matchers)[]

const namesUs = (source: string): boolean => [...NAMES, 'expect-judge'].some((name) => source.includes(name))

/** A later load would get the mock. */
const mayMockFs = (source: string): boolean => /\bfs\b/.test(source) && /mock|spy|stub/i.test(source)

/** Whether to load the judges before this test file runs. A wrong `false` only puts that off to their first use. */
export function loadsJudgesFirst(testFile: string): boolean {
  // Under Bun, the entry that `deferredMatchers` loads is made for Bun's own `expect`.
  if (process.versions.bun) return true
  try {
    const source = readFileSync(testFile, 'utf8')
    return namesUs(source) || mayMockFs(source)
  } catch {
    return true
  }
}

const loaded = shared<{ matchers?: Matchers }>('matchers', () => ({}))

/** Lets the deferred matchers use a build that is loaded already. */
export function shareMatchers(list: Matchers): void {
  loaded.matchers = list
}

/** Matchers that load the real ones when called. They use `require`, since a matcher reads its value at the call. */
export function deferredMatchers(): Matchers {
  // Not `load`: this one leads into the runner's sandbox, where the shared state is.
  const requireHere = createRequire(import.meta.url)
  const defer = (name: keyof Matchers): Matcher<never> =>
    // call-site.ts knows this frame by its name.
    function deferredMatcher(...args) {
      // Jest's `require` gives nothing once the test file has ended.
      loaded.matchers ??= requireHere('./matchers.cjs')?.matchers as Matchers | undefined
      if (!loaded.matchers)
        throw new Error(`${name}() ran after its test file had ended. Await the helper or callback that calls it.`)
      return (loaded.matchers[name] as Matcher<never>).apply(this, args)
    }
  return Object.fromEntries(NAMES.map((name) => [name, defer(name)])) as Matchers
}
