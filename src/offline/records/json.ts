/** A record that was found in a text, with the place that it takes up. */
export interface Found {
  start: number
  end: number
  value: object
}

/** An object's first key, in any quotes or none, or a list of objects or texts. "[1]" is a citation. */
const OPENING =
  /(?:\[\s{0,40})?\{(?:\s|\\n){0,40}(?:\\?"|'|[a-z]\w{0,40}: )|\[\s{0,40}"|^\s{0,40}\[(?=[-\d\s.,]{0,2000},[-\d\s.]{1,40}\]\s*$)/g

/** Where the brackets that open at `start` close, or -1. An escaped record writes its quotes as `\"`. */
function closeOf(text: string, start: number, isEscaped: boolean): number {
  let [depth, openQuote] = [0, '']
  for (let at = start; at < text.length; at++) {
    let character = text[at]
    if (isEscaped && character === '\\') character = text[++at]
    if (character === '\\') at += isEscaped && text[at + 1] === '\\' ? 2 : 1
    else if (openQuote) openQuote = character === openQuote ? '' : openQuote
    else if (character === '"' || character === "'") openQuote = character
    else if (character === '{' || character === '[') depth++
    else if ((character === '}' || character === ']') && --depth === 0) return at + 1
  }
  return -1
}

const LITERALS: Record<string, string> = { True: 'true', False: 'false', None: 'null' }
const PIECE =
  /"(?:[^"\\]|\\.){0,5000}"|'((?:[^'\\]|\\.){0,5000})'|\b[A-Za-z]\w{0,40}(?=:)|\b(?:True|False|None)\b|-?\d[\d.eE+-]*/g

/** A record as Python or JavaScript prints it, in JSON. An id too long for a number becomes a text, and keeps its digits. */
function toJson(source: string): string {
  return source.replace(PIECE, (piece, quoted: string | undefined) => {
    if (quoted !== undefined)
      return `"${quoted.replace(/\\.|"/g, (sign) => (sign === '"' ? '\\"' : sign === "\\'" ? "'" : sign))}"`
    if (Object.hasOwn(LITERALS, piece)) return LITERALS[piece] ?? piece
    return /^(?:[A-Za-z]|-?\d{16,}$)/.test(piece) ? `"${piece}"` : piece
  })
}

function parseJson(text: string): object | undefined {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

function parse(source: string, isEscaped: boolean): object | undefined {
  const text = isEscaped ? parseJson(`"${source.replaceAll('\n', '\\n')}"`) : source
  if (typeof text !== 'string') return undefined
  const value = parseJson(text)
  return value && !/\d{16}/.test(text) ? value : (parseJson(toJson(text)) ?? value)
}

/** Each opening that leads nowhere may cost a scan of the text, so only this many are tried. */
const MOST_FAILURES = 8

/** The JSON objects and lists in a text: bare, fenced, escaped as in a string, or as Python and JavaScript print them. */
export function findJson(text: string): Found[] {
  const found: Found[] = []
  const opening = new RegExp(OPENING)
  // Code and styles have many braces that open no record, and must not use up the tries that JSON has.
  const failures = { json: 0, loose: 0 }
  for (let match = opening.exec(text); match && failures.json < MOST_FAILURES; match = opening.exec(text)) {
    const kind = /(?:'|: )$/.test(match[0]) ? 'loose' : 'json'
    if (failures[kind] === MOST_FAILURES) continue
    const isEscaped = match[0].endsWith('\\"')
    const end = closeOf(text, match.index, isEscaped)
    const value = end < 0 ? undefined : parse(text.slice(match.index, end), isEscaped)
    if (value) found.push({ start: match.index, end, value })
    else failures[kind]++
    if (value) opening.lastIndex = end
  }
  return found
}
