import { dirname, join } from 'node:path'
import { tryFindBaseline } from '../gates/baseline/file.ts'
import { asksTheSame, runRatings } from '../gates/baseline/pair.ts'
import { inputsHash } from '../gates/inputs-hash.ts'
import { redact } from '../models/auth/secrets.ts'
import type { RowResult } from '../results/row-result.ts'
import type { SetInfo } from '../results/set-info.ts'
import type { Row } from '../rows/row.ts'
import { writeAtomically } from '../support/atomic-write.ts'
import { fs } from '../support/fs.ts'
import { hash } from '../support/hash.ts'
import { memoize } from '../support/memoize.ts'
import type { Run } from './run.ts'

const { mkdirSync, readFileSync, writeFileSync } = fs

const VERSION = 1

interface Entry {
  /** The row's inputs hash. An edited row is another row. */
  inputs: string
  needsWork: boolean
  /** A failed gate named the row. */
  isBlamed?: boolean
  response?: string
  values: Record<string, number>
}

/** A result's value on each measure. It is needed to report a row, and again to save it. */
const valuesOf = memoize((info: SetInfo) => memoize((result: RowResult) => runRatings(info, result).values))

/** What each row of a set gave when it last ran on this machine. It is only a convenience, so no fault of it is an error. */
export class LastRun {
  readonly #path: string
  readonly #guidelines: string | undefined
  readonly #inputs = new Map<string, string>()
  #read: Map<string, Entry> | undefined

  /** `key` tells the set from every other in the project. */
  constructor(dir: string, key: string, guidelines: string | undefined) {
    this.#path = join(dir, 'last-run', `${hash(key, 16)}.json`)
    this.#guidelines = guidelines
  }

  get #entries(): Map<string, Entry> {
    if (this.#read) return this.#read
    try {
      const { version, rows } = JSON.parse(readFileSync(this.#path, 'utf8'))
      this.#read = new Map(version === VERSION ? rows : [])
    } catch {
      this.#read = new Map()
    }
    return this.#read
  }

  #inputsOf(row: Row): string {
    const inputs = this.#inputs.get(row.request_id) ?? inputsHash(row, this.#guidelines)
    this.#inputs.set(row.request_id, inputs)
    return inputs
  }

  #entryOf(row: Row): Entry | undefined {
    const entry = this.#entries.get(row.request_id)
    return entry && entry.inputs === this.#inputsOf(row) ? entry : undefined
  }

  /** Whether a row failed or was rated `no` when it last ran, or has not run as it is now. */
  needsWork(row: Row): boolean {
    return this.#entryOf(row)?.needsWork ?? true
  }

  /** A result with what has changed since the last run. */
  withChanges(result: RowResult, info: SetInfo): RowResult {
    const entry = this.#entryOf(result.row)
    if (!entry) return result
    const now = valuesOf(info)(result)
    const changed = Object.keys(entry.values).filter((name) => entry.values[name] !== now[name])
    const response = entry.response === result.row.response ? undefined : entry.response
    if (response === undefined && changed.length === 0) return result
    const values = Object.fromEntries(changed.map((name) => [name, entry.values[name] as number]))
    return { ...result, earlier: { from: 'last run', response, values } }
  }

  /**
   * Whether a failed gate named a row, and it has done no better since. A filtered run checks no gate, so such a row
   * could otherwise pass by itself.
   */
  isUnfixed(result: RowResult, info: SetInfo): boolean {
    const entry = this.#entryOf(result.row)
    if (!entry?.isBlamed) return false
    const now = valuesOf(info)(result)
    const hasLost = Object.keys(entry.values).some((name) => now[name] === undefined)
    const hasGained = Object.entries(now).some(([name, value]) => value > (entry.values[name] ?? 0))
    const hasSpoken = !entry.response?.trim() && Boolean(result.row.response?.trim())
    return hasLost || !(hasGained || hasSpoken)
  }

  /** Keeps these results, and the earlier ones of the set's other `rows`. `blamed` has the ids that a failed gate names. */
  save(
    rows: readonly Row[],
    results: Iterable<RowResult>,
    info: SetInfo,
    blamed: Set<string>,
    fellShort: (result: RowResult) => boolean,
  ): void {
    const entries = new Map(rows.map(({ request_id }) => [request_id, this.#entries.get(request_id)]))
    for (const result of results) {
      const { row } = result
      if (info.partial === 'filtered' && this.isUnfixed(result, info)) continue
      const isBlamed = blamed.has(row.request_id) || undefined
      const values = valuesOf(info)(result)
      entries.set(row.request_id, {
        inputs: this.#inputsOf(row),
        needsWork: isBlamed ?? fellShort(result),
        isBlamed,
        response: row.response,
        values,
      })
    }
    try {
      mkdirSync(dirname(this.#path), { recursive: true })
      writeFileSync(join(dirname(this.#path), '.gitignore'), '*\n')
      writeAtomically(
        fs,
        this.#path,
        JSON.stringify({ version: VERSION, rows: [...entries].filter(([, entry]) => entry) }),
      )
    } catch {
      // A folder that cannot be written is reported once, by the reporter.
    }
  }
}

/** Reads a set's baseline, and gives a function that puts the baseline's answer on a result whose own is another. */
export function baselineAnswers({ info, settings }: Run): (result: RowResult) => RowResult {
  const baseline = info.spec.baseline && tryFindBaseline(settings.dir, info)
  const rows = new Map(baseline?.rows.map((row) => [row.id, row]))
  return (result) => {
    const { row } = result
    const stored = rows.get(row.request_id)
    const response = stored?.response
    if (typeof response !== 'string' || response === redact(row.response ?? '', settings)) return result
    if (!(baseline && stored && asksTheSame(stored, row, baseline, info))) return result
    return { ...result, earlier: { from: 'baseline', response } }
  }
}
