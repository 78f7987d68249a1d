import { fileURLToPath } from 'node:url'
import { noteDataFile } from '../config.ts'
import { LIST_FIELDS, missingSpellings, readCells, spelledValue } from '../files/cells.ts'
import type { Entry } from '../files/entries.ts'
import { checkRowSize, exceed, LIMITS } from '../files/limits.ts'
import { followPaths, pathsIn } from '../files/paths.ts'
import { checkNoSheet, readEntries } from '../files/read.ts'
import { entriesOf } from '../files/table.ts'
import { type Columns, FIELDS, type Field, fold, matchField } from '../rows/columns.ts'
import type { Data, Row } from '../rows/row.ts'
import { asTyped } from '../rows/typed.ts'
import { checkSettled, isBlank, isEmpty, isMissing, setField } from '../rows/values.ts'
import type { Fields } from '../shapes/fields.ts'
import { loggedWith } from '../shapes/traces/mlflow.ts'
import { checkOptionNames, isRecord, refuse } from '../support/checks.ts'
import { UsageError } from '../support/errors.ts'
import { type Case, type Column, loadedCase, toLoadedRow } from './case.ts'
import { liftConversation } from './conversation.ts'
import { isDeepEvalExport, splitContext } from './deepeval.ts'
import { withUniqueIds } from './ids.ts'
import { liftLogged, liftNested, withTraceAsColumn } from './mlflow.ts'
import { type ColumnPlan, planColumns, rename } from './plan-columns.ts'
import { type ReferenceOptions, withReferences } from './references.ts'
import { selectSet } from './results-file.ts'
import { buildCase, checkRecord, goalOf, type NamedRecord } from './to-case.ts'

/** How to read an eval set. */
export interface LoadOptions {
  /** The data's own header for a field, or a dotted path into a column: `{ request: 'vars.question' }`. */
  columns?: Columns | undefined
  /** The name of the sheet to take from a workbook. Needed where several sheets could be the set. */
  sheet?: string | undefined
  /** The set to take from a results file. */
  set?: string | undefined
}

function checkOptions(where: string, { columns, set, sheet }: LoadOptions): void {
  if (sheet !== undefined && (typeof sheet !== 'string' || !sheet)) refuse(`${where}: "sheet"`, "a sheet's name", sheet)
  if (set !== undefined && typeof set !== 'string') refuse(`${where}: "set"`, "a set's name", set)
  if (columns === undefined) return
  if (!isRecord(columns)) refuse(`${where}: "columns"`, `an object such as { request: 'Question' }`, columns)
  const chosen = new Map<string, string>()
  for (const [field, header] of Object.entries(columns)) {
    if (header === undefined) continue
    if (typeof header !== 'string' || !header.trim()) refuse(`${where}: columns.${field}`, "a column's header", header)
    if (!(FIELDS as string[]).includes(field) && (FIELDS as string[]).includes(header)) {
      throw new UsageError(
        `${where}: "columns" maps a field to a header. Write { ${header}: ${JSON.stringify(field)} }.`,
      )
    }
    const meant = field === 'expected' ? 'expected_response' : matchField(field)?.field
    if (meant && meant !== field) {
      throw new UsageError(`${where}: "columns" has no "${field}". Write { ${meant}: ${JSON.stringify(header)} }.`)
    }
    const other = chosen.get(fold(header))
    if (other) throw new UsageError(`${where}: "columns" gives "${header}" to both ${other} and ${field}. Keep one.`)
    chosen.set(fold(header), field)
  }
  checkOptionNames(`${where}: "columns"`, columns, FIELDS)
}

function pathOf(data: unknown, where: string): string | undefined {
  const location = isRecord(data) && typeof data.href === 'string' && 'protocol' in data ? data.href : data
  if (typeof location !== 'string') return undefined
  if (!location.trim()) refuse(where, "a file's path", location)
  if (location.startsWith('file://')) return fileURLToPath(location)
  if (!/^[a-z][a-z\d+]+:\/\//i.test(location)) return location
  throw new UsageError(`${where}: only local files are read, and this is a URL. Download the file, and give its path.`)
}

/** How a set's data is read. `where` starts the errors about rows given in code. */
export interface DataOptions extends LoadOptions, Omit<ReferenceOptions, 'parse'> {
  where: string
  /** Examples may lack a request, repeat an id, be none, or come from several sets. */
  examples?: boolean
  /** A row may have a `goal` and no request, since the set that it is for may simulate its user. */
  allowsGoals?: boolean
  /** The rows are as judges saw them, so a request or a response in a JSON file is text, whatever it spells. */
  asJudged?: boolean
}

/** Where records come from. Text in a file may spell a list; text in code is always text. */
type Source = DataOptions & { from: 'code' | 'delimited' | 'structured' }

/** `answer` is what people call the right one, and LangSmith keeps it in `outputs`. */
const MAY_BE_REFERENCE = /^(?:answer|outputs(?:[./].+)?)$/

/** What is known of a record's columns: the response's header, those that are `null`, and the types that YAML read. */
function knownColumns(record: Fields, plan: ColumnPlan, response?: Partial<Column>): NamedRecord['columns'] {
  const typed = asTyped(record) as Fields
  const columns: NamedRecord['columns'] = response ? { response } : {}
  for (const header of Object.keys(record)) {
    const name = plan.get(header)
    const value = record[header]
    if (name === undefined || (value !== null && (typeof value !== 'string' || typed[header] === value))) continue
    const forScorers = value === null ? { written: null } : { typed: typed[header] }
    setField(columns, name, { ...(name === 'response' && response), ...forScorers })
  }
  return columns
}

/** Gives a function that names one record's columns and reads its cells, by what is true of the whole set. */
function recordNamer(
  records: readonly Fields[],
  plan: ColumnPlan,
  isResults: boolean,
  { where: source, from, columns, variables, hasApp, asJudged }: Source,
): (record: Fields, where: string) => NamedRecord {
  const headersOf = (field: Field): string[] => [...plan.keys()].filter((name) => plan.get(name) === field)
  const requests = headersOf('request')
  const responses = headersOf('response')
  const fromOutputs = responses.some((name) => fold(name) === 'outputs')
  const isMlflow = fromOutputs || requests.some((name) => fold(name) === 'inputs')
  const missing = missingSpellings(from === 'code' || isResults ? [] : records, LIST_FIELDS.flatMap(headersOf))
  const isFilled = (cell: unknown): boolean => !isBlank(cell) && !missing.has(cell)
  const hasResponses = responses.some((name) => records.some((record) => isFilled(record[name])))
  const cells = {
    source,
    isDelimited: from === 'delimited',
    isResults: isResults || (asJudged === true && from === 'structured'),
    isMlflow,
    hasResponses,
    missing,
    variables,
  }
  const hasJoinedContext = from !== 'code' && isDeepEvalExport([...plan.keys()])
  const hasCalls = headersOf('tool_calls').length > 0

  return (record, where) => {
    const renamed = rename(record, plan)
    if (from !== 'code') readCells(renamed, cells, where)
    const chunks = hasJoinedContext && splitContext(renamed.retrieved_context)
    if (chunks) renamed.retrieved_context = chunks
    const header = responses.find((name) => name !== 'response' && !isMissing(record[name]))
    const response = header !== undefined && {
      header,
      written: renamed.response,
      // Beside MLflow's `expectations`, `outputs` is what an app once said.
      mayBeReference: !columns?.response && MAY_BE_REFERENCE.test(fold(header)) && isEmpty(renamed.expectations),
    }
    const column = requests.find((name) => !isMissing(record[name]))
    const lifted = liftNested(renamed, { fromOutputs, source, where })
    const fields = liftConversation(
      isResults || loadedCase(record) ? lifted : liftLogged(lifted),
      { column, variables, hasApp },
      where,
    )
    return {
      record,
      fields,
      columns: knownColumns(record, plan, response || undefined),
      notices: chunks ? [{ type: 'split-context' }] : undefined,
      hasBlankCalls: hasCalls && isMissing(fields.tool_calls),
    }
  }
}

const isEmptyRecord = (record: unknown): boolean =>
  record === null || (isRecord(record) && Object.values(record).every(isBlank))

/** Cases, each with its record as it was written and its place in `source`, such as `line 3`. */
interface PlacedCases {
  source: string
  rows: { testCase: Case; record: Fields; place: string }[]
}

/** Turns a set's records into cases, and checks what only the whole set shows. */
function toCases(all: Entry[], options: Source): PlacedCases {
  const { where: source, from, examples = false } = options
  const filled = from === 'code' ? all : all.filter(({ record }) => !isEmptyRecord(record))
  if (filled.length > LIMITS.rows) exceed('rows', source)
  const { entries, isResults, isAssertions } = selectSet(filled, options)
  if (entries.length === 0) {
    if (examples) return { source, rows: [] }
    throw new UsageError(
      `${source} has no rows, and an empty set would pass with nothing judged. Add at least one row.`,
    )
  }
  const places = entries.map(({ place }) => place)
  const paths = pathsIn(options.columns)
  const followed = entries.map(({ record, place }) => {
    const where = `${source}, ${place}`
    checkRecord(record, where)
    checkRowSize(record, where)
    return followPaths(withTraceAsColumn(record), paths)
  })
  const records = followed.map(({ record }) => record)
  const hasGoals = options.allowsGoals && records.some(goalOf)
  const hasTraces = records.some((record) => loggedWith(record[options.columns?.trace ?? 'trace']))
  const plan = planColumns(records, isResults, {
    ...options,
    examples: examples || options.simulates || hasGoals || hasTraces,
  })
  const nameRecord = recordNamer(records, plan, isResults, options)
  const reading = { ...options, isResults, parse: from === 'code' ? undefined : spelledValue }
  const cases = followed.map(({ record, read, unread }, index) => {
    const where = `${source}, ${places[index]}`
    const named = nameRecord(record, where)
    for (const name of read) {
      const unreadParts = unread.filter((path) => path.startsWith(`${name}.`))
      if (plan.get(name) === name) named.columns = { ...named.columns, [name]: { use: 'field', unreadParts } }
    }
    const testCase = buildCase(named, where, reading)
    // An empty text is a fair input for a classifier, where the user wrote it in code.
    const isWrittenEmpty =
      options.onlyScored && from === 'code' && testCase.columns.get('request')?.written !== undefined
    if (testCase.row.request.trim() || examples || isAssertions || isWrittenEmpty || (hasGoals && goalOf(record)))
      return testCase
    throw new UsageError(`${where} has no "request". Fill it in, or remove the row.`)
  })
  const unique = withUniqueIds(cases, places, source, examples || isAssertions)
  const read = options.onlyScored ? unique : withReferences(unique, { ...options, parse: spelledValue })
  const rows = entries.map(({ record, place }, at) => ({ testCase: read[at] as Case, record: record as Fields, place }))
  return { source, rows }
}

/** The cases of a `data` or `examples` option: a file's path, a list of rows, or an object of columns. */
export function readCases(data: Data, options: DataOptions): Case[] {
  return readPlacedCases(data, options).rows.map(({ testCase }) => testCase)
}

/** The same, with where each came from. */
export function readPlacedCases(data: Data, options: DataOptions): PlacedCases {
  const { where, columns, sheet } = options
  checkOptions(where, options)
  const path = pathOf(data, where)
  if (path !== undefined) {
    noteDataFile(path)
    const { entries, from } = readEntries({ where: path, columns, sheet })
    return toCases(entries, { ...options, where: path, from })
  }
  checkNoSheet(options)
  checkSettled(data, where)
  if (!Array.isArray(data) && !isRecord(data))
    refuse(where, "a file's path, a list of rows or an object of columns", data)
  return toCases(entriesOf(data, options), { ...options, from: 'code' })
}

/**
 * Reads an eval set from a CSV, TSV, Excel, Parquet, JSON, JSON Lines or YAML file. A relative path starts at the
 * project's root. It is synchronous, so that tests can be declared from its rows.
 */
export function loadEvalSet(path: string | URL, options: LoadOptions = {}): Row[] {
  const where = 'loadEvalSet()'
  checkOptionNames(where, options, ['columns', 'set', 'sheet'])
  if (pathOf(path, `${where}: the first argument`) === undefined)
    refuse(`${where}: the first argument`, "a file's path", path)
  return readCases(path, { ...options, where, allowsGoals: true }).map(toLoadedRow)
}
