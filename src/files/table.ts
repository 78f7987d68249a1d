import { type Columns, claimOf } from '../rows/columns.ts'
import { listNames } from '../rows/naming.ts'
import { isBlank, isMissing, setField } from '../rows/values.ts'
import { isConversation } from '../shapes/messages.ts'
import { isRecord } from '../support/checks.ts'
import { UsageError } from '../support/errors.ts'
import { count } from '../support/text.ts'
import { exceed, LIMITS } from './limits.ts'

/** One record as it was written, before its columns are named. */
export interface Entry {
  record: unknown
  /** Where to find it: `line 3`, `row 2`. */
  place: string
}

/** What a JSON or YAML parser knows beyond the values. */
export interface Layout {
  /** The line on which a list or an object starts. */
  lines: Map<unknown, number>
  /** An object's keys in the file's order. JavaScript would sort a shuffled pandas index. */
  keys: Map<unknown, string[]>
}

/** A parsed file: one value, or one for each line of JSON Lines or each YAML document. */
export interface Parsed extends Layout {
  values: unknown[]
}

/** Whose records these are: the name that starts each error, and the user's `columns`. */
export interface Source {
  where: string
  columns?: Columns
}

type Context = Source & Partial<Layout>
type Fields = Record<string, unknown>

const isPosition = (label: unknown): boolean => /^(?:0|[1-9]\d*)$/.test(String(label))
const keysOf = (value: Fields, context: Context): string[] => context.keys?.get(value) ?? Object.keys(value)

function entry(record: unknown, index: number, line: number | undefined): Entry {
  return { record, place: line === undefined ? `row ${index + 1}` : `line ${line} (row ${index + 1})` }
}

/** Pairs names with values. A name that repeats becomes `name.1`, as in pandas; a field that repeats is an error. */
export function zipper(
  header: readonly string[],
  { where, columns }: Source,
  empty?: string,
): (values: readonly unknown[]) => Fields {
  const seen = new Map<string, number>()
  const names = header.map((name) => {
    const repeats = seen.get(name) ?? 0
    seen.set(name, repeats + 1)
    if (repeats > 0 && claimOf(name, columns)) {
      throw new UsageError(`${where}: two columns are named "${name}". Rename or remove one.`)
    }
    return repeats > 0 && name ? `${name}.${repeats}` : name
  })
  const fields = names.filter((name) => claimOf(name, columns))
  // A short row is filled up only with fields, so that its cost is its own length and not the header's.
  return (values) => {
    const record: Fields = {}
    for (const [index, value] of values.entries()) if (names[index]) setField(record, names[index], value)
    for (const name of fields) if (!Object.hasOwn(record, name)) setField(record, name, empty)
    return record
  }
}

/** pandas keeps ids in the index after `set_index`. Labels that are mere positions, or that repeat, are no ids. */
function withLabels(entries: Entry[], labels: unknown, { columns }: Context): Entry[] {
  if (!Array.isArray(labels) || labels.every(isPosition) || new Set(labels).size !== entries.length) return entries
  if (labels.some((label) => typeof label !== 'string')) return entries
  const hasId = (record: Fields): boolean =>
    Object.keys(record).some((name) => claimOf(name, columns)?.field === 'request_id')
  if (entries.some(({ record }) => !isRecord(record) || hasId(record))) return entries
  return entries.map(({ record, place }, index) => ({
    record: { request_id: labels[index], ...(record as Fields) },
    place,
  }))
}

function fromGrid(header: unknown[], grid: unknown[][], context: Context): Entry[] {
  const zip = zipper(
    header.map((name) => String(name ?? '')),
    context,
  )
  return grid.map((values, index) => {
    const made = entry(zip(values), index, context.lines?.get(values))
    if (values.slice(header.length).every(isBlank)) return made
    throw new UsageError(
      `${context.where}, ${made.place} has ${count(values.length, 'value')} for ${count(header.length, 'column')}. Give one value for each column.`,
    )
  })
}

function fromList(list: readonly unknown[], context: Context): Entry[] {
  if (list.length > LIMITS.rows + 1) exceed('rows', context.where)
  const [header, ...grid] = list
  if (!Array.isArray(header) || !grid.every(Array.isArray)) {
    return Array.from(list, (record, index) => entry(record, index, context.lines?.get(record)))
  }
  if (header.some((name) => typeof name === 'string' && claimOf(name, context.columns))) {
    return fromGrid(header, grid, context)
  }
  throw new UsageError(
    `${context.where}: the rows are lists, and nothing names their columns. Give each row as an object; in pandas, to_json(orient="records").`,
  )
}

function fromColumnLists(table: Record<string, unknown[]>, context: Context): Entry[] {
  const [first = '', ...others] = Object.keys(table)
  const length = table[first]?.length ?? 0
  const uneven = others.find((name) => table[name]?.length !== length)
  if (uneven !== undefined) {
    throw new UsageError(
      `${context.where}: the column "${first}" has ${count(length, 'value')}, but "${uneven}" has ${table[uneven]?.length}. Give every column one value for each row.`,
    )
  }
  if (length > LIMITS.rows) exceed('rows', context.where)
  const zip = zipper(Object.keys(table), context)
  const lists = Object.values(table)
  return Array.from({ length }, (_, index) => entry(zip(lists.map((list) => list[index])), index, undefined))
}

/** pandas' default orient, `{ column: { label: value } }`. One MLflow row is also an object of objects. */
function fromColumnObjects(table: Record<string, Fields>, context: Context): Entry[] | undefined {
  const columns = Object.entries(table).map(([name, cells]) => ({ name, cells, labels: keysOf(cells, context) }))
  const records = new Map<string, Fields>()
  for (const { name, cells, labels } of columns) {
    for (const label of labels) {
      let record = records.get(label)
      if (!record) {
        record = {}
        records.set(label, record)
      }
      setField(record, name, cells[label])
    }
  }
  const labels = [...records.keys()]
  const isRectangle = columns.length > 1 && columns.every((column) => column.labels.length === labels.length)
  const namesContent = ['content', 'messages', 'query', 'text'].some((label) => records.has(label))
  if (!labels.every((label) => /^\d+$/.test(label)) && (!isRectangle || namesContent)) return undefined
  const entries = Array.from(records.values(), (record, index) => entry(record, index, undefined))
  return withLabels(entries, labels, context)
}

/** pandas' `table` orient, which writes the index as a column. */
function fromSchemaTable(schema: Fields, data: unknown[], context: Context): Entry[] {
  const entries = fromList(data, context)
  if (String(schema.primaryKey) !== 'index') return entries
  const labels = entries.map(({ record }) => (isRecord(record) ? record.index : undefined))
  for (const { record } of entries) if (isRecord(record)) delete record.index
  return withLabels(entries, labels, context)
}

/** An object whose keys are column names: columns of values, or else one row. */
function fromNamedFields(value: Fields, context: Context): Entry[] {
  const names = Object.keys(value)
  const request = value[names.find((name) => claimOf(name, context.columns)?.field === 'request') ?? '']
  const isOneRow = isConversation(request) || (!isMissing(request) && typeof request !== 'object')
  if (!isOneRow && names.every((name) => Array.isArray(value[name]))) {
    return fromColumnLists(value as Record<string, unknown[]>, context)
  }
  if (!isOneRow && Array.isArray(request)) {
    const odd = names.filter((name) => !Array.isArray(value[name]))
    throw new UsageError(
      `${context.where}: in an object of columns each is a list, but not ${listNames(odd)}. Give one value for each row.`,
    )
  }
  const isTable = names.every((name) => isRecord(value[name]))
  const line = context.lines?.get(value)
  const oneRow = { record: value, place: line === undefined ? 'row 1' : `line ${line}` }
  return (isTable && fromColumnObjects(value as Record<string, Fields>, context)) || [oneRow]
}

function fromObject(value: Fields, context: Context): Entry[] {
  const { columns: header, data, schema, index } = value
  if (Array.isArray(header) && Array.isArray(data) && data.every(Array.isArray)) {
    return withLabels(fromGrid(header, data, context), index, context)
  }
  if (isRecord(schema) && Array.isArray(data)) return fromSchemaTable(schema, data, context)

  const fieldOf = (name: string): string | undefined => claimOf(name, context.columns)?.field
  const isRow = (item: unknown): boolean =>
    isRecord(item) && Object.keys(item).some((name) => fieldOf(name) === 'request')
  const names = keysOf(value, context)
  const values = names.map((name) => value[name])
  const hasRequest = names.some((name) => fieldOf(name) === 'request')
  if (hasRequest && ('request' in value || values.every(Array.isArray))) return fromNamedFields(value, context)

  // `{ name, description, rows: [...] }`, under whatever key.
  const fields = names.filter((name) => fieldOf(name) && fieldOf(name) !== 'request_id')
  const lists = names.filter((name) => !fieldOf(name) && Array.isArray(value[name]) && value[name].some(isRow))
  if (lists.length > 1) {
    throw new UsageError(
      `${context.where} holds several lists of rows: ${listNames(lists)}. Keep one list in each file.`,
    )
  }
  if (lists[0] !== undefined && fields.length > 0) {
    throw new UsageError(
      `${context.where}: ${listNames(fields)} stands beside the rows in "${lists[0]}", where no judge reads it. Move it into each row, or remove it.`,
    )
  }
  if (lists[0] !== undefined) return fromList(value[lists[0]] as unknown[], context)
  if (fields.length > 0) return fromNamedFields(value, context)

  // Any other table under one key: `{ dataframe_split: { columns, data } }`.
  const only = values.length === 1 ? values[0] : undefined
  if (Array.isArray(only) && only.every((item) => typeof item === 'object')) return fromList(only, context)
  if (isRecord(only) && Object.values(only).every(Array.isArray)) return fromObject(only, context)

  // pandas' `index` orient, `{ label: row }`.
  const isIndexed = values.some(isRow) || names.every(isPosition)
  return isIndexed ? withLabels(fromList(values, context), names, context) : fromNamedFields(value, context)
}

/** The records in a list of rows, an object of columns, or any JSON orient of pandas that names its columns. */
export function entriesOf(value: readonly unknown[] | Fields, context: Context): Entry[] {
  return isRecord(value) ? fromObject(value, context) : fromList(value, context)
}

/** The records of a JSON, JSON Lines or YAML file. */
export function entriesOfFile({ values, ...layout }: Parsed, source: Source): Entry[] {
  const context = { ...source, ...layout }
  const [first] = values
  if (values.length === 1 && (isRecord(first) || Array.isArray(first))) return entriesOf(first, context)
  // Lists of rows, one after another, are batches that were appended to one file.
  if (values.every((value) => Array.isArray(value) && value.every(isRecord))) return fromList(values.flat(), context)
  return fromList(values, context).map(({ record, place }) => ({ record, place: place.replace(/ \(row \d+\)$/, '') }))
}
