/** A record that was found in a text, with the place that it takes up. */
export interface Found {
  start: number
  end: number
  value: object
}

/** An object's first key, also where its quotes are escaped, or a list of objects or texts. "[1]" is a citation. */
const OPENING =
  /(?:\[\s{0,40})?\{(?:\s|\\n){0,40}\\?"|\[\s{0,40}"|^\s{0,40}\[(?=[-\d\s.,]{0,2000},[-\d\s.]{1,40}\]\s*$)/g

/** Where the brackets that open at `start` close, or -1. An escaped record writes its quotes as `\"`. */
function closeOf(text: string, start: number, isEscaped: boolean): number {
  let [depth, isInString] = [0, false]
  for (let at = start; at < text.length; at++) {
    let character = text[at]
    if (isEscaped && character === '\\') character = text[++at]
    if (character === '\\') at += isEscaped && text[at + 1] === '\\' ? 2 : 1
    else if (character === '"') isInString = !isInString
    else if (isInString) continue
    else if (character === '{' || character === '[') depth++
    else if ((character === '}' || character === ']') && --depth === 0) return at + 1
  }
  return -1
}

function parse(source: string, isEscaped: boolean): object | undefined {
  try {
    return JSON.parse(isEscaped ? JSON.parse(`"${source.replaceAll('\n', '\\n')}"`) : source)
  } catch {
    return undefined
  }
}

/** Each opening that leads nowhere may cost a scan of the text, so only this many are tried. */
const MOST_FAILURES = 8

/** The JSON objects and lists in a text: bare, fenced, or escaped as in a string. */
export function findJson(text: string): Found[] {
  const found: Found[] = []
  const opening = new RegExp(OPENING)
  let failures = 0
  for (let match = opening.exec(text); match && failures < MOST_FAILURES; match = opening.exec(text)) {
    const isEscaped = match[0].endsWith('\\"')
    const end = closeOf(text, match.index, isEscaped)
    const value = end < 0 ? undefined : parse(text.slice(match.index, end), isEscaped)
    if (value) found.push({ start: match.index, end, value })
    else failures++
    if (value) opening.lastIndex = end
  }
  return found
}
