import { dirname, join, sep } from 'node:path'
import { URL } from 'node:url'
import { type Message, type Model, modelName, type Settings } from '../../config.ts'
import { writeAtomically } from '../../support/atomic-write.ts'
import { isRecord } from '../../support/checks.ts'
import { codeOf, messageOf } from '../../support/errors.ts'
import { hash } from '../../support/hash.ts'
import { realFs } from '../../support/host.ts'
import { memoize } from '../../support/memoize.ts'
import { warn } from '../../support/warn.ts'
import { SECRET_NAME } from '../auth/secrets.ts'
import { usesServerSettings } from '../providers/index.ts'
import type { Scored } from '../types.ts'

const { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } = realFs

const VERSION = 1
// Two branches may each store a verdict for one question. Git then keeps both lines, and the first one counts.
const GIT_ATTRIBUTES = '*.json merge=union linguist-generated\n'

/** What the cache holds for one kind of question. */
export interface EntryKind<T> {
  name: string
  /** Added to the key, so that it differs from a verdict's. */
  keyParts: string[]
  /** `undefined` for a damaged entry. */
  parse: (entry: Record<string, unknown>) => T | undefined
}

export const VERDICT: EntryKind<Scored> = {
  name: 'verdict',
  keyParts: [],
  parse: ({ score, rationale }) =>
    typeof score === 'number' && score >= 1 && score <= 5 && typeof rationale === 'string'
      ? { score, rationale }
      : undefined,
}

/** A reply in free text. It has no score, so an earlier release does not mistake it for a verdict. */
export const TEXT: EntryKind<{ text: string }> = {
  name: 'reply',
  keyParts: ['text'],
  parse: ({ text }) => (typeof text === 'string' && text ? { text } : undefined),
}

const pathOf = (dir: string, key: string): string => `${dir}${sep}cache${sep}${key.slice(0, 2)}${sep}${key}.json`

function withoutCredentials(baseURL: string): string {
  const url = new URL(baseURL)
  const query = [...url.searchParams].filter(([name]) => !SECRET_NAME.test(name))
  return [url.origin + url.pathname.replace(/\/+$/, ''), ...query.map((field) => field.join('='))].join(' ')
}

function sortKeys(_name: string, value: unknown): unknown {
  return isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value
}

/** The parts of a key that all of a judge's questions share. */
const sharedParts = memoize(({ model, baseURL, defaultModel, parameters = {} }: Settings & { model: Model }) => ({
  name: modelName(model),
  server: baseURL && usesServerSettings(model, defaultModel) ? withoutCredentials(baseURL) : null,
  parameters: JSON.stringify(parameters, sortKeys),
}))

/** A question's hash, which leaves out keys and providers' variables. Changing it invalidates every user's cache. */
export function cacheKey(
  messages: Message[],
  sample: number,
  settings: Settings & { model: Model },
  kind: EntryKind<unknown> = VERDICT,
): string {
  const { name, server, parameters } = sharedParts(settings)
  const turns = messages.map(({ role, content, images }) => (images ? [role, content, ...images] : [role, content]))
  return hash(JSON.stringify([name, server, turns, parameters, sample, ...kind.keyParts]), 32)
}

function parseEntry<T>(line: string, dir: string, kind: EntryKind<T>): T | undefined {
  try {
    const entry = JSON.parse(line)
    const { version } = entry
    if (version > VERSION)
      warn(`${join(dir, 'cache')} holds verdicts in a newer format. Upgrade expect-judge to use them.`)
    return version === VERSION ? kind.parse(entry) : undefined
  } catch {
    return undefined
  }
}

/** Hits and misses come in runs. To check for a file is wasted on a hit, and costs less than the exception of a miss. */
let expectsMiss = true

function readFile(path: string): string {
  try {
    if (expectsMiss && !existsSync(path)) return ''
    expectsMiss = false
    return readFileSync(path, 'utf8')
  } catch {
    expectsMiss = true
    return ''
  }
}

/** The stored entry, unless it is missing or damaged. */
export function readEntry<T>(dir: string, key: string, kind: EntryKind<T>): T | undefined {
  for (const line of readFile(pathOf(dir, key)).split('\n')) {
    const entry = line && parseEntry(line, dir, kind)
    if (entry) return entry
  }
  return undefined
}

function writeFile(dir: string, path: string, text: string): void {
  if (!existsSync(dirname(path))) {
    mkdirSync(dirname(path), { recursive: true })
    const attributes = join(dir, 'cache', '.gitattributes')
    if (!existsSync(attributes)) writeFileSync(attributes, GIT_ATTRIBUTES)
  }
  try {
    // A half-written new entry reads as a miss, so only replacing an entry has to be atomic.
    writeFileSync(path, text, { flag: 'wx' })
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error
    writeAtomically(realFs, path, text)
  }
}

/** Stores an entry before its caller sees it, so that a crash loses no paid verdict. A failure is a warning. */
export function writeEntry(dir: string, key: string, model: string, entry: object): void {
  try {
    writeFile(dir, pathOf(dir, key), `${JSON.stringify({ version: VERSION, model, ...entry })}\n`)
  } catch (error) {
    warn(
      `Verdicts cannot be stored in ${join(dir, 'cache')} (${codeOf(error) ?? messageOf(error)}), so the next run asks again. Make the folder writable, or set JUDGE_DIR to another.`,
    )
  }
}

/** The files that the cache has written. A temporary file that a crash left behind has no key. */
export function storedFiles(dir: string): { path: string; key?: string }[] {
  const cache = join(dir, 'cache')
  const folders = existsSync(cache) ? readdirSync(cache, { withFileTypes: true }) : []
  return folders
    .filter((folder) => folder.isDirectory() && /^[\da-f]{2}$/.test(folder.name))
    .flatMap((folder) =>
      readdirSync(join(cache, folder.name)).flatMap((name) => {
        const [, key, temporary] = /^([\da-f]{32})\.json(\..+\.tmp)?$/.exec(name) ?? []
        return key ? { path: join(cache, folder.name, name), key: temporary ? undefined : key } : []
      }),
    )
}
