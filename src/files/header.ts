import type * as Csv from 'csv-parse/sync'
import { type Columns, claimOf } from '../rows/columns.ts'
import { load } from '../support/host.ts'

/** Where a table starts, and how its cells are parted. */
interface Header {
  delimiter: string
  /** The header's offset in the text, after any title. */
  offset: number
  line: number
  /** How many fields it names. */
  fields: number
}

interface Candidate extends Header {
  /** Filled cells, and the unnamed columns of pandas' index before them. */
  width: number
  hasRequest: boolean
  /** A comment or a sentence, whose commas part no cells. */
  isProse: boolean
}

const DELIMITERS = [',', ';', '\t', '|']
const TITLE_LINES = 100
const LONGEST_HEADER = 1_000_000

function cellsOf(line: string, delimiter: string): string[] {
  if (!line.includes('"')) return line.split(delimiter)
  try {
    return (
      load<typeof Csv>('csv-parse/sync').parse(line, { delimiter, relax_quotes: true, ltrim: delimiter !== '\t' })[0] ??
      []
    )
  } catch {
    // A cell goes on in the next line.
    return line.replaceAll('"', '').split(delimiter)
  }
}

function candidate(content: string, place: Omit<Header, 'fields'>, columns: Columns | undefined): Candidate {
  const cells = cellsOf(content, place.delimiter)
  const filled = cells.filter((cell) => cell.trim())
  const fields = new Set(filled.flatMap((cell) => claimOf(cell, columns)?.field ?? []))
  return {
    ...place,
    fields: fields.size,
    width: filled.length + (filled.length > 1 ? cells.findIndex((cell) => cell.trim()) : 0),
    hasRequest: fields.has('request'),
    isProse: content.startsWith('#') || filled.slice(1).some((cell) => cell.startsWith(' ')),
  }
}

/**
 * Whether `above` is only a title over `below`. A title may name a field (`Prompt:,v3`), and so may a row of data
 * (`Hello,question`). But a title is narrower than its table, or set apart from it, and data is neither.
 */
function isTitle(above: Candidate, below: Candidate, isApart: boolean): boolean {
  const isWider = below.width > above.width
  if (below.fields === 0) return above.fields === 0 && above.width < Math.min(below.width, 2)
  if (above.hasRequest)
    return below.hasRequest && isWider && (below.fields > 1 || (above.width === 1 && !below.isProse))
  if (above.fields > 1) return below.hasRequest && isWider
  if (above.fields === 1 && below.fields === 1 && !below.hasRequest) return false
  return below.fields > 1 || isWider || above.width === 1 || above.isProse || isApart
}

/** Finds the header among the first lines, as the one that names fields. If none does, it is the first wide line. */
export function findHeader(text: string, columns: Columns | undefined): Header {
  const declared = /^"?sep=([^\r\n])"?[,;\t ]*(?:\r{1,2}\n|\r|\n)/i.exec(text)
  const delimiters = declared?.[1] ? [declared[1]] : DELIMITERS
  const lines = /([^\r\n]*)(?:\r{1,2}\n|\r|\n|$)/y
  lines.lastIndex = declared?.[0].length ?? 0
  let best: Candidate | undefined
  let lastFilled = 0
  let left = TITLE_LINES
  for (let line = declared ? 2 : 1; left > 0 && lines.lastIndex < text.length; line++) {
    const offset = lines.lastIndex
    const content = lines.exec(text)?.[1]?.slice(0, LONGEST_HEADER) ?? ''
    if (!/[^\s,;|]/.test(content)) continue
    const next = delimiters
      .map((delimiter) => candidate(content, { delimiter, offset, line }, columns))
      .reduce((a, b) => ((b.fields - a.fields || b.width - a.width) > 0 ? b : a))
    left--
    if (!best || isTitle(best, next, line > lastFilled + 1)) {
      best = next
      // One more line may still be the second row of a header, under `Input,,Output`.
      if (best.hasRequest && best.fields > 1) left = 1
    }
    lastFilled = line
  }
  return best ?? { delimiter: ',', offset: text.length, line: 1, fields: 0 }
}
