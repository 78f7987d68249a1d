import { UsageError } from '../support/errors.ts'
import { count, excerpt } from '../support/text.ts'
import type { Entry, Source } from './entries.ts'
import { entriesOfGrid, isFilled } from './grid.ts'
import { findHeader } from './header.ts'
import { type Dialect, LINE_END, splitRecords, type TextRecord } from './records.ts'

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
  for (const record of body) checkShape(record, first.cells, dialect.delimiter, path)
  // A Markdown table rules its header off.
  if (body[0]?.cells.every((cell) => /^(?::?-{3,}:?)?$/.test(cell.trim()))) body.shift()
  return entriesOfGrid(first, body, source, {
    row: (line) => `line ${line}`,
    column: (index) => String(index + 1),
    unnamed: 'Name it, or put the cell before it in quotes if the two belong together.',
  })
}
