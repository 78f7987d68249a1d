import { createRequire } from 'node:module'
import type * as Globals from '@jest/globals'
import { circus } from './circus.ts'

function findGlobals(): typeof Globals | undefined {
  // `bun test` answers to this module's name too, but cannot tell which tests will run.
  if (process.versions.bun && !circus()) return undefined
  try {
    // Jest's `createRequire` leads into its sandbox. An import would fail elsewhere before we could say why.
    return createRequire(import.meta.url)('@jest/globals')
  } catch {
    return undefined
  }
}

const found = findGlobals()

/** Whether Jest is running this file. */
export const inJest = found !== undefined

/** Jest's own functions, even with `injectGlobals: false`. They are there only `inJest`. */
export const globals: typeof Globals = found ?? ({} as typeof Globals)
