import { isFilled } from '../grid.ts'
import { byteCounter, CELL_BYTES } from '../limits.ts'
import type { Range, Sheet, SheetRow } from './sheet.ts'

/** The position of the first row at or below a line. */
function indexAt(rows: readonly SheetRow[], line: number): number {
  let [low, high] = [0, rows.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if ((rows[middle] as SheetRow).line < line) low = middle + 1
    else high = middle
  }
  return low
}

/**
 * Gives a merged cell's value to each filled row that it spans, in its first column. What the merge covers is emptied,
 * since LibreOffice keeps it in the file.
 */
export function spreadMerges({ rows, merges }: Sheet, path: string): void {
  const countBytes = byteCounter(path)
  for (const { top, bottom, left, right } of merges) {
    const start = indexAt(rows, top)
    const value = (rows[start]?.line === top && rows[start].cells[left]) || ''
    for (const { cells, line, faults } of rows.slice(start, indexAt(rows, bottom + 1))) {
      const end = Math.max(Math.min(right + 1, cells.length), left + 1)
      countBytes(value.length + (end - Math.min(left, cells.length)) * CELL_BYTES)
      while (value && cells.length <= left) cells.push('')
      cells.fill('', left, end).fill(value, left, left + 1)
      for (let column = line === top ? left + 1 : left; faults && column < end; column++) faults.delete(column)
    }
  }
}

/** The header's last row, with the names from above it where it has none. Merged cells make a header several rows tall. */
export function wholeHeader(header: SheetRow, { rows, merges }: Sheet): SheetRow {
  const spans = ({ top, bottom, left }: Range): boolean =>
    top <= header.line && header.line <= bottom && isFilled(header.cells[left])
  const bottom = merges.filter(spans).reduce((lowest, merge) => Math.max(lowest, merge.bottom), header.line)
  const last = rows[indexAt(rows, bottom + 1) - 1]
  // A label that runs down the side of the whole table is no part of the header.
  if (!last || bottom > header.line + 2 || last === rows.at(-1)) return header
  const length = Math.max(header.cells.length, last.cells.length)
  return { ...last, cells: Array.from({ length }, (_, column) => last.cells[column] || header.cells[column] || '') }
}

/** The rows that are one cell, merged across several of the header's columns: the headings of sections. */
export function headingsIn({ rows, merges }: Sheet, header: SheetRow): Set<SheetRow> {
  const headings = new Set<SheetRow>()
  for (const { top, left, right } of merges) {
    const row = rows[indexAt(rows, top)]
    if (top <= header.line || row?.line !== top || !isFilled(row.cells[left])) continue
    const isAlone = row.cells.filter(isFilled).length === 1
    if (isAlone && header.cells.slice(left, right + 1).filter(isFilled).length > 1) headings.add(row)
  }
  return headings
}
