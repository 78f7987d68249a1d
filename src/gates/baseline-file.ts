import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { RowResult } from '../measures/result.ts'
import type { JudgeStamp, SetInfo } from '../measures/types.ts'
import { measureNames, RECALL, ratedValue } from '../measures/values.ts'
import type { Row } from '../rows/row.ts'
import { checkVersion, isRecord } from '../support/checks.ts'
import { codeOf, messageOf, UsageError } from '../support/errors.ts'
import { hash } from '../support/hash.ts'
import { excerpt } from '../support/text.ts'

const VERSION = 1

/** A row of a baseline. */
export interface BaselineRow {
  id: string
  /** The start of the request, for people who read the diff. */
  request: string
  /** A hash of the request, expectations and guidelines. */
  inputs: string
  /** By measure: a rating, or a precision or recall. */
  ratings: Record<string, 'yes' | 'no' | number>
}

/** What a set scored when it was last accepted. */
export interface Baseline {
  version: number
  set: string
  judges: Record<string, JudgeStamp>
  rows: BaselineRow[]
}

// By code unit, since a locale's order would differ between machines.
const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b)
const sortedEntries = <T>(record: Record<string, T>): [string, T][] =>
  Object.entries(record).sort(([a], [b]) => compareText(a, b))

/** A hash of what a row asks and expects. A row whose hash has changed is another question. */
export function inputsHash(row: Row, globalGuidelines?: string): string {
  const inputs = [
    row.request,
    row.history?.map(({ role, content }) => [role, content]),
    row.expected_response,
    row.expected_facts,
    row.expected_retrieved_context?.map(({ doc_uri }) => doc_uri),
    isRecord(row.guidelines) ? sortedEntries(row.guidelines) : row.guidelines,
    globalGuidelines,
  ]
  // Git may check one file out with either line end.
  return hash(JSON.stringify(inputs).replaceAll('\\r\\n', '\\n'), 12)
}

/** A set's baseline file. A name that is not plain gets a hash, so that no two names share a file. */
export function baselinePath(dir: string, name: string): string {
  const slug = name
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 60)
    .replace(/^-|-$/g, '')
  const plain = slug !== '' && name === slug.replaceAll('-', ' ') && !/^(con|prn|aux|nul|com\d|lpt\d)$/.test(slug)
  return join(dir, 'baselines', `${plain ? slug : `${slug || 'set'}.${hash(name, 8)}`}.json`)
}

/** The baseline that a run's results make. */
export function toBaseline(info: SetInfo, results: readonly RowResult[]): Baseline {
  const measures = measureNames(results).sort(compareText)
  const rows = results.map((result): BaselineRow => {
    const ratings: BaselineRow['ratings'] = {}
    for (const measure of measures) {
      const value = ratedValue(result, measure)
      const isShare = measure === RECALL || result.judges[measure]?.type === 'RETRIEVAL'
      if (value !== undefined) ratings[measure] = isShare ? value : value === 1 ? 'yes' : 'no'
    }
    const { row } = result
    return { id: row.request_id, request: excerpt(row.request, 60), inputs: inputsHash(row, info.guidelines), ratings }
  })
  const judges = Object.fromEntries(sortedEntries(info.judges))
  return { version: VERSION, set: info.name, judges, rows: rows.sort((a, b) => compareText(a.id, b.id)) }
}

/** Writes a baseline with one judge or row a line, so that a diff shows just what changed. */
export function writeBaseline(path: string, { version, set, judges, rows }: Baseline): void {
  const judgeLines = Object.entries(judges).map(([name, stamp]) => `${JSON.stringify(name)}: ${JSON.stringify(stamp)}`)
  const block = (lines: string[]): string => `\n    ${lines.join(',\n    ')}\n  `
  const text = `{
  "version": ${version},
  "set": ${JSON.stringify(set)},
  "judges": {${block(judgeLines)}},
  "rows": [${block(rows.map((row) => JSON.stringify(row)))}]
}
`
  mkdirSync(dirname(path), { recursive: true })
  const draft = `${path}.${process.pid}.tmp`
  writeFileSync(draft, text)
  renameSync(draft, path)
}

const isRating = (value: unknown): boolean =>
  value === 'yes' || value === 'no' || (typeof value === 'number' && value >= 0 && value <= 1)
const isBaselineRow = (row: unknown): boolean =>
  isRecord(row) && typeof row.id === 'string' && isRecord(row.ratings) && Object.values(row.ratings).every(isRating)

/** Reads a baseline, or gives `undefined` where there is none. A file that cannot be trusted is an error. */
export function readBaseline(path: string, shown: string): Baseline | undefined {
  const damaged = (why: string): UsageError =>
    new UsageError(`${shown} cannot be read (${why}). Restore it from git, or delete it and run locally.`)
  let stored: unknown
  try {
    stored = JSON.parse(readFileSync(path, 'utf8').replace(/^\ufeff/, ''))
  } catch (thrown) {
    if (codeOf(thrown) === 'ENOENT') return undefined
    throw damaged(excerpt(messageOf(thrown), 100))
  }
  if (!isRecord(stored)) throw damaged('it is no baseline')
  checkVersion(shown, stored.version, VERSION)
  const { judges, rows } = stored
  if (!isRecord(judges) || !Object.values(judges).every(isRecord)) throw damaged('its "judges" are damaged')
  if (!Array.isArray(rows) || !rows.every(isBaselineRow)) throw damaged('its "rows" are damaged')
  return stored as unknown as Baseline
}
