import { messageOf, UsageError } from '../support/errors.ts'
import type { Parsed } from './entries.ts'
import { exceed, LIMITS } from './limits.ts'
import { isSyntaxError, LiteralReader } from './literal.ts'

/** Where the reader stopped. In JSON Lines it may have run on into the next row, and the fault is on the row's line. */
function faultOf(reader: LiteralReader, start: number, startLine: number): string {
  const read = reader.text.slice(start, reader.position + 1)
  const ranOn = read.startsWith('{') && /^[^\r\n]*[\r\n]+(?:\{|$)/.test(read)
  if (ranOn || reader.position >= reader.text.length) {
    return `line ${ranOn ? startLine : startLine + read.trimEnd().split(/\r\n?|\n/).length - 1}`
  }
  const lineStart = Math.max(
    reader.text.lastIndexOf('\n', reader.position),
    reader.text.lastIndexOf('\r', reader.position),
  )
  return `line ${reader.line}, column ${reader.position - lineStart}`
}

/**
 * Parses JSON or JSON Lines. `JSON.parse` will not do: it refuses the `NaN` that Python writes, rounds long ids, takes
 * the last of two equal keys in silence, knows no lines, and cannot stop at a limit.
 */
export function parseJson(text: string, path: string): Parsed {
  const parsed: Parsed = { values: [], lines: new Map(), keys: new Map() }
  const reader = new LiteralReader(text, path, parsed)
  while (reader.peek()) {
    const { position, line } = reader
    const isList = reader.peek() === '['
    // Only the first object can hold the whole set. A later one is a line of JSON Lines.
    reader.rowDepth = isList ? 1 : parsed.values.length === 0 ? 2 : 0
    try {
      if (!isList && reader.peek() !== '{') reader.expected('a row, such as {"request": "…"},')
      parsed.values.push(reader.value())
    } catch (thrown) {
      if (!isSyntaxError(thrown)) throw thrown
      throw new UsageError(
        `${path}, ${faultOf(reader, position, line)}: this is not valid JSON: ${messageOf(thrown)}. Fix the line, or export the file again if it was cut short.`,
      )
    }
    if (parsed.values.length > LIMITS.rows + 1) exceed('rows', path)
    reader.take(',')
  }
  return parsed
}
