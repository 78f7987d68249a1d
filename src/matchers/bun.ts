import { hosting } from '../sets/host.ts'
import { load } from '../support/host.ts'
import { captureSite, pointAt } from './call-site.ts'
import type { Matcher } from './matcher.ts'
import { currentScope } from './scope.ts'

/** `bun test` ends without an `exit` event, so the check for a forgotten `await` needs one of its hooks. */
function checkAfterTest(): void {
  try {
    load<{ afterAll(hook: () => void): void }>('bun:test').afterAll(() => {
      const { error } = currentScope().close(false)
      if (error) throw error
    })
  } catch {
    // A script has no hooks, and does have the event.
  }
}

function adapt(matcher: Matcher<never>): Matcher<never> {
  return function judge(...args) {
    const verdict = matcher.apply(this, args)
    if (String(this) !== '[object ExpectMatcherContext]') {
      if (!hosting.host) checkAfterTest()
      return verdict
    }
    // Bun's own `expect` waits for every verdict, awaited or not, but without a call of `then` that we could see.
    const site = captureSite(judge)
    return Promise.resolve(verdict).catch((error) => Promise.reject(pointAt(error, site)))
  }
}

/** The same matchers, for any `expect` that runs on Bun. */
export function forBun<List extends object>(matchers: List): List {
  return Object.fromEntries(Object.entries(matchers).map(([name, matcher]) => [name, adapt(matcher)])) as List
}
