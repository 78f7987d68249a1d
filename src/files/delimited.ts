import { RESULTS_VERSION_COLUMN } from '../rows/row.ts'
import { UsageError } from '../support/errors.ts'
import { count, excerpt } from '../support/text.ts'
import { warn } from '../support/warn.ts'
import { type Entry, type Source, zipper } from './entries.ts'
import { findHeader } from './header.ts'
import { type Dialect, LINE_END, splitRecords, type TextRecord } from './records.ts'

const isFilled = (cell: string | undefined): boolean => Boolean(cell?.trim())
const bare = (cell: string): string => cell.replace('\ufeff', '').trim()

/** A spreadsheet would run a cell that starts with one of these, so `results.csv` puts a quote before it. */
const withoutGuard = (cell: string): string => cell.replace(/^'(?=[=+\-@\t\r'])/, '')
/** Git and editors change line ends, which must change no row and no id. */
const withPlainLineEnds = (cell: string): string => (cell.includes('\r') ? cell.replace(LINE_END, '\n') : cell)

/** Refuses a record whose cells cannot be the ones that the header names. */
function checkShape({ cells, line }: TextRecord, header: string[], delimiter: string, path: string): void {
  const extra = cells.findIndex((cell, index) => index >= header.length && isFilled(cell))
  if (extra >= 0) {
    throw new UsageError(
      `${path}, line ${line}: the row has ${count(cells.length, 'cell')}, but the header has ${header.length}; column ${extra + 1} holds ${JSON.stringify(excerpt(cells[extra] ?? '', 40))}. Put each cell that holds ${JSON.stringify(delimiter)} in quotes, or add the missing header.`,
    )
  }
  // Two stray quotes pair up by the rules, and the rows between them become one cell of a row that is too short.
  const holdsRows = (cell: string): boolean =>
    cell
      .split(LINE_END)
      .slice(1)
      .some((text) => text.split(delimiter).length === header.length)
  if (cells.length < header.length && cells.some(holdsRows)) {
    throw new UsageError(
      `${path}, line ${line}: a quoted cell runs over what look like further rows. Close its quote, or give the row all ${header.length} cells.`,
    )
  }
}

/** Columns before the first name are pandas' index. Later text under no name may have slipped out of its cell. */
function warnOfUnnamed(records: TextRecord[], header: string[], path: string): void {
  const firstNamed = header.findIndex(isFilled)
  for (const record of records) {
    const index = record.cells.findIndex(
      (cell, column) => column > firstNamed && header[column] === '' && isFilled(cell),
    )
    if (index < 0) continue
    warn(
      `${path}, line ${record.line}: column ${index + 1} has no header, so it is left out. Name it, or put the cell before it in quotes if the two belong together.`,
    )
    return
  }
}

/** A last row such as `Total,,19.5` would be judged like any other. */
function warnOfTotal(last: TextRecord | undefined, path: string): void {
  const [label = '', ...figures] = last?.cells.filter(isFilled) ?? []
  const isTotal = /^\s*(?:(?:grand )?totals?|sum|average):?\s*$/i.test(label)
  if (isTotal && figures.length > 0 && figures.every((figure) => !/\p{L}/u.test(figure))) {
    warn(`${path}, line ${last?.line}: "${label}" is read as a row. If it only sums up the sheet, remove it.`)
  }
}

/** The header again, where files were joined. With its names in another order, the rows below would be misread. */
function repeatsHeader({ cells, line }: TextRecord, header: string[], path: string): boolean {
  if (header.length < 2 || cells.length !== header.length || !cells.every((cell) => header.includes(bare(cell))))
    return false
  if (header.every((name, index) => name === bare(cells[index] ?? ''))) return true
  if (new Set(cells.map(bare)).size < header.length) return false
  throw new UsageError(`${path}, line ${line} repeats the header in another order. Give all rows one order of columns.`)
}

function dialectOf(table: string, delimiter: string): Dialect {
  const [headerLine = '', ...lines] = table.slice(0, 100_000).split(LINE_END, 20)
  const names = headerLine.split(delimiter)
  // `request, response` is typed with a space after each comma, which is no part of the cells.
  const trim = delimiter !== '\t' && names.slice(1).every((name) => !name || name.startsWith(' '))
  if (names.length > 1) return { delimiter, trim: trim && names.slice(1).some(Boolean) }
  // With one column there is nothing to part, so a comma is text: unless every row has cells that lack a header.
  const rows = lines.filter(isFilled).map((line) => line.replace(/"[^"]*"/g, 'x'))
  const parting = [/,[^\s\d]/, /;\S/, /\t\S/].find(
    (pattern) => rows.length > 1 && rows.every((row) => pattern.test(row)),
  )
  return { delimiter: parting?.exec(rows[0] ?? '')?.[0][0] ?? '\0', trim: false }
}

/** The records of a CSV or TSV file, with every cell as text. */
export function readDelimited(text: string, source: Source): Entry[] {
  const path = source.where
  const found = findHeader(text, source.columns)
  const table = text.slice(found.offset)
  const dialect = dialectOf(table, found.delimiter)
  const [first, ...body] = splitRecords(table, dialect, found.line, path)
  if (!first) return []

  const clean = first.cells.includes(RESULTS_VERSION_COLUMN) ? withoutGuard : withPlainLineEnds
  const header = first.cells.map((name) => bare(clean(name)))
  const zip = zipper(header, { ...source, where: `${path}, line ${first.line}` }, '')
  // A Markdown table rules its header off.
  if (body[0]?.cells.every((cell) => /^(?::?-{3,}:?)?$/.test(cell.trim()))) body.shift()
  const records = body.filter((record) => !repeatsHeader(record, header, path))
  warnOfUnnamed(records, header, path)
  warnOfTotal(records.at(-1), path)
  return records.map((record) => {
    checkShape(record, header, dialect.delimiter, path)
    return { record: zip(record.cells.map(clean)), place: `line ${record.line}` }
  })
}
