import type { Found } from './json.ts'

const isRule = (line: string): boolean => /^[\s|:-]+$/.test(line) && line.includes('|') && line.includes('-')

function cellsOf(line: string): string[] {
  const cells = line.trim().split(/(?<!\\)\|/)
  if (cells[0] === '') cells.shift()
  if (cells.at(-1) === '') cells.pop()
  return cells.map((cell) =>
    cell
      .replace(/\*\*|`/g, '')
      .replaceAll('\\|', '|')
      .trim(),
  )
}

/** A table of two columns with such headings is one record, written downwards. */
const KEY_AND_VALUE = /^(?:field|key|property|attribute|setting|spec(?:ification)?|detail|item|)\|(?:value|details?|)$/i

function recordOf(header: string[], rows: string[][]): object {
  if (KEY_AND_VALUE.test(header.join('|'))) return Object.fromEntries(rows.map(([key, value]) => [key, value ?? null]))
  // An object would put a heading such as "2024" first, and keep one of two that are alike. A space prevents both.
  const seen = new Set<string>()
  const keys = header.map((key, at) => {
    const own = seen.has(key) ? `${key} ${at + 1}` : /^\d+$/.test(key) ? `${key} ` : key
    seen.add(key)
    return own
  })
  return rows.map((row) => Object.fromEntries(row.slice(0, keys.length).map((cell, at) => [keys[at], cell || null])))
}

/** The Markdown tables in a text, each as a list of objects whose keys are the headings. */
export function findTables(text: string): Found[] {
  if (!text.includes('|')) return []
  const found: Found[] = []
  const lines = text.split('\n')
  for (let at = 0, start = 0; at < lines.length; ) {
    let next = at + 1
    if (lines[at]?.includes('|') && isRule(lines[next] ?? '')) {
      // A line before a rule is the heading of the next table.
      do next++
      while (lines[next]?.includes('|') && !isRule(lines[next + 1] ?? ''))
    }
    const own = lines.slice(at, next)
    const end = own.reduce((sum, line) => sum + line.length + 1, start)
    const [header = '', , ...rows] = own
    if (rows.length > 0) found.push({ start, end, value: recordOf(cellsOf(header), rows.map(cellsOf)) })
    ;[at, start] = [next, end]
  }
  return found
}
