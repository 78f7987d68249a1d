import { join } from 'node:path'
import { checkVersion } from '../../support/checks.ts'
import { now, realFs, setTimeout } from '../../support/host.ts'

const { closeSync, existsSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync, writeSync } =
  realFs

const VERSION = 1
/** Milliseconds for which the log stays open, so that a burst of calls opens it once. */
const KEEP_OPEN = 50

export const usagePath = (dir: string): string => join(dir, 'usage')
const fullRunPath = (dir: string): string => join(usagePath(dir), 'full-run.json')

/** The folder for files that are local to this machine. It is created with a `.gitignore` if it is missing. */
export function ensureUsageFolder(dir: string): string {
  const ignore = join(usagePath(dir), '.gitignore')
  if (!existsSync(ignore)) {
    mkdirSync(usagePath(dir), { recursive: true })
    writeFileSync(ignore, '*\n')
  }
  return usagePath(dir)
}

/** The open log of each `dir`; `undefined` where it cannot be written. */
const logs = new Map<string, number | undefined>()
/** The keys that are about to be logged in each `dir`. */
const unlogged = new Map<string, string[]>()

function openLog(dir: string): void {
  logs.set(dir, undefined)
  setTimeout(() => {
    const log = logs.get(dir)
    logs.delete(dir)
    if (log !== undefined) closeSync(log)
  }, KEEP_OPEN).unref()
  logs.set(dir, openSync(join(ensureUsageFolder(dir), `${process.pid}.log`), 'a'))
}

function logUses(dir: string, keys: readonly string[]): void {
  unlogged.delete(dir)
  try {
    if (!logs.has(dir)) openLog(dir)
    const log = logs.get(dir)
    const time = Math.ceil(now())
    if (log !== undefined) writeSync(log, keys.map((key) => `${time} ${key}\n`).join(''))
  } catch {
    // A folder that cannot be written cannot be pruned either.
  }
}

/**
 * Logs a use of a cache key, for `prune`. Rows that run together share one write. It is made before any of them has its
 * verdict, because runners end their workers without notice.
 */
export function recordUse(dir: string, key: string): void {
  const keys = unlogged.get(dir) ?? []
  if (keys.push(key) > 1) return
  unlogged.set(dir, keys)
  void Promise.resolve().then(() => logUses(dir, keys))
}

/** Each log, with the keys that were used from `time` on. */
function readLogs(dir: string, time: number): { path: string; keys: string[] }[] {
  return readdirSync(usagePath(dir))
    .filter((name) => name.endsWith('.log'))
    .map((name) => {
      const path = join(usagePath(dir), name)
      const uses = [...readFileSync(path, 'utf8').matchAll(/(\d{13}) ([\da-f]{32})$/gm)]
      return { path, keys: uses.flatMap(([, usedAt, key = '']) => (Number(usedAt) >= time ? key : [])) }
    })
}

/**
 * Records that an unfiltered, unsharded run with no error began at `startedAt`, and clears older logs.
 * A run that never used the cache says nothing about it, and is not recorded.
 */
export function markFullRun(dir: string, startedAt: number): void {
  try {
    const found = readLogs(dir, startedAt)
    if (found.every(({ keys }) => keys.length === 0)) return
    writeFileSync(fullRunPath(dir), `${JSON.stringify({ version: VERSION, startedAt })}\n`)
    for (const { path, keys } of found) if (keys.length === 0) rmSync(path)
  } catch {
    // No log, or a read-only folder: `prune` says that it knows of no full run.
  }
}

function readFullRun(dir: string): { version?: unknown; startedAt?: unknown } | undefined {
  try {
    return JSON.parse(readFileSync(fullRunPath(dir), 'utf8'))
  } catch {
    return undefined
  }
}

/** When the last full run began, and the keys that were used from then on. */
export function lastFullRun(dir: string): { startedAt: number; keys: Set<string> } | undefined {
  const { version, startedAt } = readFullRun(dir) ?? {}
  if (typeof startedAt !== 'number') return undefined
  checkVersion(fullRunPath(dir), version, VERSION)
  const keys = new Set(readLogs(dir, startedAt).flatMap((log) => log.keys))
  return keys.size > 0 ? { startedAt, keys } : undefined
}
