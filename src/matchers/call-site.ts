import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

/** Where the user called us. The stack is only formatted if it is read. */
export interface CallSite {
  stack?: string
}

/** The place from which `entry` was called. */
export function captureSite(entry: (...args: never[]) => unknown): CallSite {
  const site = {}
  Error.captureStackTrace(site, entry)
  return site
}

/** The frames from the runner's and the user's code. A deferred matcher stands between those and `entry`. */
function framesOf(site: CallSite): string[] {
  return (site.stack ?? '').split('\n').filter((line) => /^\s+at (?!(?:\S+\.)?deferredMatcher )/.test(line))
}

/** Points an error at the user's line, so that the runner shows their code and not ours. */
export function pointAt<E extends Error>(error: E, site: CallSite): E {
  error.stack = [`${error.name}: ${error.message}`, ...framesOf(site)].join('\n')
  return error
}

/** The user's line of code at `site`, if it can be read. */
export function sourceLine(site: CallSite): string | undefined {
  const frame = framesOf(site).find((line) => !/node_modules|node:|<anonymous>\)$/.test(line))
  const [, path, line] = /(?:\(|at )([^(]+):(\d+):\d+\)?$/.exec(frame ?? '') ?? []
  if (!path) return undefined
  try {
    const text = readFileSync(path.startsWith('file:') ? fileURLToPath(path) : path, 'utf8')
    return text.split('\n')[Number(line) - 1]?.trim()
  } catch {
    return undefined
  }
}
