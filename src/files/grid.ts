import { RESULTS_VERSION_COLUMN } from '../rows/row.ts'
import { UsageError } from '../support/errors.ts'
import { warn } from '../support/warn.ts'
import { type Entry, type Source, zipper } from './entries.ts'
import { LINE_END, type TextRecord } from './records.ts'

/** How a format's messages name a place in its table. */
interface Wording {
  row(line: number): string
  column(index: number): string
  /** What to do about text under no header. */
  unnamed: string
}

/** Whether a cell holds more than white space. */
export const isFilled = (cell: string | undefined): boolean => Boolean(cell?.trim())
const bare = (cell: string): string => cell.replace('\ufeff', '').trim()

/** A spreadsheet would run a cell that starts with one of these, so `results.csv` puts a quote before it. */
const withoutGuard = (cell: string): string => cell.replace(/^'(?=[=+\-@\t\r'])/, '')
/** Git and editors change line ends, which must change no row and no id. */
const withPlainLineEnds = (cell: string): string => (cell.includes('\r') ? cell.replace(LINE_END, '\n') : cell)

/** Columns before the first name are pandas' index. Later text under no name may have slipped out of its cell. */
function warnOfUnnamed(records: TextRecord[], header: string[], path: string, wording: Wording): void {
  const firstNamed = header.findIndex(isFilled)
  for (const { cells, line } of records) {
    const index = cells.findIndex((cell, column) => column > firstNamed && !header[column] && isFilled(cell))
    if (index < 0) continue
    warn(
      `${path}, ${wording.row(line)}: column ${wording.column(index)} has no header, so it is left out. ${wording.unnamed}`,
    )
    return
  }
}

/** A last row such as `Total,,19.5` would be judged like any other. */
function warnOfTotal({ cells }: TextRecord, where: string): void {
  const [label = '', ...figures] = cells.filter(isFilled)
  const isTotal = /^\s*(?:(?:grand )?totals?|sum|average):?\s*$/i.test(label)
  if (isTotal && figures.length > 0 && figures.every((figure) => !/\p{L}/u.test(figure))) {
    warn(`${where}: "${label}" is read as a row. If it only sums up the sheet, remove it.`)
  }
}

/** The header again, where files were joined. With its names in another order, the rows below would be misread. */
function repeatsHeader(cells: string[], header: string[], where: string): boolean {
  if (header.length < 2 || cells.length !== header.length || !cells.every((cell) => header.includes(bare(cell))))
    return false
  if (header.every((name, index) => name === bare(cells[index] ?? ''))) return true
  if (new Set(cells.map(bare)).size < header.length) return false
  throw new UsageError(`${where} repeats the header in another order. Give all rows one order of columns.`)
}

/** The records of a table whose cells are all text: a CSV file, or a sheet. */
export function entriesOfGrid(first: TextRecord, body: TextRecord[], source: Source, wording: Wording): Entry[] {
  const whereIs = ({ line }: TextRecord): string => `${source.where}, ${wording.row(line)}`
  const clean = first.cells.includes(RESULTS_VERSION_COLUMN) ? withoutGuard : withPlainLineEnds
  const header = first.cells.map((name) => bare(clean(name)))
  const zip = zipper(header, { ...source, where: whereIs(first) }, '')
  const records = body.filter((record) => !repeatsHeader(record.cells, header, whereIs(record)))
  const last = records.at(-1)
  warnOfUnnamed(records, header, source.where, wording)
  if (last) warnOfTotal(last, whereIs(last))
  return records.map(({ cells, line }) => ({ record: zip(cells.map(clean)), place: wording.row(line) }))
}
