import { type Entry, entriesOf, type Field, splitRecords, wordsOfKey } from '../records/entries.ts'

/** Keys that say "id" or "number" only by the entry that they are in, as `passport.number` does. */
const VAGUE_KEY = /^(?:number|no|num|id|value|code)$/

function spell(parent: string, { key, value }: Field): string {
  const words = wordsOfKey(key)
  return `${VAGUE_KEY.test(words) ? `${wordsOfKey(parent.slice(0, 60))} ` : ''}${words.slice(-60)}: ${value}`
}

function spellEntry({ key, title, fields }: Entry): string[] {
  const [first, second] = fields
  // In a table of two columns, the first may hold the labels.
  const isLabelled = fields.length === 2 && first === title && /^[a-z ']{3,30}$/i.test(String(first?.value))
  if (isLabelled && second) return [`${first?.value}: ${second.value}`, ...fields.map((field) => spell(key, field))]
  return fields.map((field) => spell(key, field))
}

/** Tags that style a value, and do not name it. */
const INLINE_TAG = /^(?:em|strong|code|span|td|th|li)$/

/** A heading of short names with no space after its commas, and the lines under it. */
const CSV = /^([a-z][\w ]{0,30}(?:,[a-z][\w ]{0,30}){1,30})\r?\n((?:[^\n,]{0,200},[^\n]{0,1000}(?:\n|$)){1,200})/gim

/** The values of comma-separated lines, each under its heading. */
function spellCsv(text: string): string[] {
  return [...text.matchAll(CSV)].flatMap(([, header = '', rows = '']) => {
    const keys = header.split(',')
    const cellsOf = (row: string): string[] =>
      row.replace(/"[^"]*"/g, (cell) => cell.replace(/[",]/g, '')).split(',', keys.length)
    return rows.split('\n').flatMap((row) => cellsOf(row).map((value, at) => spell('', { key: keys[at] ?? '', value })))
  })
}

function decode(escapes: string): string {
  try {
    return decodeURIComponent(escapes)
  } catch {
    return escapes
  }
}

/** What a query parameter is, as a label and its value: `?date_of_birth=1984-03-12`. */
const spellParameter = (_: string, key: string, value: string): string =>
  ` ; ${wordsOfKey(key)}: ${value.replace(/(?<=\w)\+(?![\w.+-]{0,64}(?:@|%40))/g, ' ')}`

/**
 * A text as a person would read it, so that no way of writing hides a value or parts it from its label: each field of a
 * record as `key: value`, with no Markdown emphasis, and with the escapes of JSON, URLs and HTML undone.
 */
export function reveal(text: string): string {
  const parts = splitRecords(text)
  // A key may itself be the data, as in a map of e-mail addresses.
  const keys = parts.length > 1 ? (text.match(/"[^"\s]{1,64}@[^"\s]{1,100}"(?= ?:)/g) ?? []) : []
  const prose = parts.filter((part) => typeof part === 'string')
  const records = parts.flatMap((part) => (typeof part === 'string' ? [] : entriesOf(part).flatMap(spellEntry)))
  return [...prose, ...keys, ...records, ...prose.flatMap(spellCsv)]
    .join(' ;\n')
    .replace(/\\{1,2}[nrt]/g, '\n')
    .replace(/\\u([\da-f]{4})|&#x([\da-f]{2,4});/gi, (_, json, html) =>
      String.fromCharCode(Number.parseInt(json ?? html, 16)),
    )
    .replace(/&#(\d{2,4});/g, (_, code) => String.fromCharCode(Number(code)))
    .replace(/&nbsp;/g, ' ')
    .replace(/<(\w{2,40})>([^<>\n]{1,100})<\/\1>/g, (whole, key, value) =>
      INLINE_TAG.test(key) ? whole : ` ${wordsOfKey(key)}: ${value} ;`,
    )
    .replace(/(?:&amp;|[?&])([\w-]{1,40})=([^\s&#)"']{0,200})/g, spellParameter)
    .replace(/%25(?=[\da-f]{2})/gi, '%')
    .replace(/(?:%[\da-f]{2}){1,12}/gi, decode)
    .normalize('NFKC')
    .replace(
      /[\u200b-\u200d\u2060\u00ad]|\\(?=[_*.@"-])|`|(?<!\*)\*{1,3}(?!\*)|(?<!_)__(?!_)|(?<=:)_(?= )|(?<!\S)_(?=[A-Z])|<\/?(?:b|i|em|strong|code)>/g,
      '',
    )
    .replace(
      /(?<![\w.@-])["']?([a-z]{1,20}(?:_[a-z]{1,20}){1,4}|[a-z]{1,20}(?:[A-Z][a-z]{1,20}){1,4})(?=["']? ?[:=])/g,
      (_, key) => wordsOfKey(key),
    )
    .replace(/(?<=[a-z])["'] ?: ?["']?/gi, ': ')
    .replace(/[\u2010-\u2013]/g, '-')
    .replaceAll('’', "'")
}
