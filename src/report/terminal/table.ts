import { andMore } from '../view/brief.ts'
import { dotted, lineName, STATUS_MARKS } from '../view/format.ts'
import type { Line, Table } from '../view/types.ts'
import type { Colors } from './colors.ts'
import { clip, widthOf } from './width.ts'

const GAP = '  '
/** A guardrail can have a category for every row. */
const MAX_LINES = 30
/** The last columns of a table of judges. They are mostly empty, so they are the ones to give way to long names. */
const SPARSE = ['rated', 'errors', 'unstable', 'unsure']

function markOf({ passed }: Line, colors: Colors): string {
  if (passed === undefined) return ' '
  return passed ? colors.green(STATUS_MARKS.passed) : colors.red(STATUS_MARKS.failed)
}

function paintCell(cell: string, column: string, { passed }: Line, colors: Colors): string {
  if (column === 'errors') return colors.red(cell)
  if (column === 'unstable') return colors.yellow(cell)
  if (passed === false && ['rate', 'every run', 'caught', 'value', 'change', 'passed'].includes(column))
    return colors.red(cell)
  return ['95% CI', 'threshold', 'rated', 'unsure'].includes(column) ? colors.dim(cell) : cell
}

/**
 * A table within `width` columns. Where it is too wide, sparse columns move to a note under their line, and then a
 * name that is still too long gets a line of its own.
 */
export function tableLines(
  { title, columns, lines: all }: Table,
  width: number,
  colors: Colors,
  most = MAX_LINES,
): string[] {
  const lines = all.slice(0, most)
  const afterMark = width - 2
  const names = lines.map((line) => (line.isIndented ? GAP : '') + clip(lineName(line), afterMark - GAP.length))
  const longest = Math.max(widthOf(title), ...names.map(widthOf))
  const widths = columns.map((column, index) =>
    Math.max(column.length, ...lines.map(({ cells }) => cells[index]?.length ?? 0)),
  )
  const room = (): number => widths.reduce((left, own) => left - own - GAP.length, afterMark)
  while (room() < longest && SPARSE.includes(columns[widths.length - 1] as string)) widths.pop()
  const kept = widths.length
  const nameWidth = Math.min(room(), longest)
  const padName = (name: string): string => name + ' '.repeat(nameWidth - widthOf(name))
  const pad = (cell: string, index: number): string => GAP + cell.padStart(widths[index] ?? 0)

  const body = lines.flatMap((line, place) => {
    const name = names[place] as string
    const paint = (cell: string, index: number): string => paintCell(cell, columns[index] as string, line, colors)
    const cells = line.cells.slice(0, kept)
    const figures = cells
      .slice(0, cells.findLastIndex(Boolean) + 1)
      .map((cell, index) => paint(pad(cell, index), index))
      .join('')
    const note = dotted(...line.cells.map((cell, at) => at >= kept && cell && paint(`${columns[at]} ${cell}`, at)))
    const mark = markOf(line, colors)
    const own =
      widthOf(name) > nameWidth
        ? [`${mark} ${name}`, `  ${padName('')}${figures}`]
        : [`${mark} ${padName(name)}${figures}`]
    if (line.isHeading) return `  ${name}`
    return note ? [...own, `    ${note}`] : own
  })
  const head = `  ${padName(clip(title, nameWidth))}${columns.slice(0, kept).map(pad).join('')}`
  const more = all.length > lines.length ? [colors.dim(`  ${andMore(all.length - lines.length)}`)] : []
  return [colors.dim(head), ...body, ...more]
}
