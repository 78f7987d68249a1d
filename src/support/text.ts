import { withoutBytes } from './base64.ts'

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to escape
const CONTROL = /[\u0000-\u0008\u000b-\u001f\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g

/** Escapes control sequences and CI commands such as `::error::`, so that a terminal or a log only shows the text. */
export function inert(text: string): string {
  // Plain ASCII with no `::` or `##`, as most names of tests are.
  if (!/[^ -~]|::|##/.test(text)) return text
  return text
    .replace(/\r\n/g, '\n')
    .replace(CONTROL, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replace(/^([^\S\n]*):(?=:)/gm, '$1\\:')
    .replace(
      /::(?=(?:error|warning|notice|debug|group|endgroup|add-|remove-|set-|stop-commands|save-state|echo))/gi,
      ':\\:',
    )
    .replace(/##(?=(?:vso|teamcity)?\[)/g, '#\\#')
}

/** The start of a text on one line, at most `length` characters with the ellipsis, and with no long Base64. */
export function excerpt(text: string, length: number): string {
  const start = (/;base64,|[\w+/-]{60}/.test(text.slice(0, length * 8)) ? withoutBytes(text) : text).trimStart()
  const line = start
    .slice(0, length * 8)
    .replace(/\s+/g, ' ')
    .trimEnd()
  if (line.length <= length && start.length <= length * 8) return line
  return `${line
    .slice(0, length - 1)
    .replace(/[\ud800-\udbff]$/, '')
    .trimEnd()}…`
}

/** `1 row`, `2,000 rows`. */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ',')} ${amount === 1 ? noun : plural}`
}

/** A share from 0 to 1 as `87.5%`. */
export function percent(share: number, digits = 1): string {
  return `${(share * 100).toFixed(digits)}%`
}

/** A wrong value, as an error message names it. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(excerpt(value, 40))
  if (typeof value === 'function') return 'a function'
  if (typeof value !== 'object' || value === null) return String(value)
  if (Array.isArray(value)) return 'a list'
  return typeof (value as PromiseLike<unknown>).then === 'function' ? 'a Promise' : 'an object'
}

/** Column names as an error lists them. */
export function listNames(names: Iterable<string>): string {
  const all = [...names]
  const shown = all.slice(0, 12).map((name) => JSON.stringify(excerpt(name, 40)))
  return shown.join(', ') + (all.length > shown.length ? ', …' : '')
}

/** A text as one word of a shell's command. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`
}
