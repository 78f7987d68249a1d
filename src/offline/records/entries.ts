import { type Found, findJson } from './json.ts'
import { findTables } from './tables.ts'

/** A key and its value. The items of a list of plain values are fields with one key. */
export interface Field {
  key: string
  value: string | number | boolean
}

/** One object of a record, or one row of a table. */
export interface Entry {
  /** The key that it stands under, if any. */
  key: string
  fields: Field[]
  /** In a list, the field that tells it from the others, as a table's first column does. */
  title?: Field | undefined
  /** It and the entries beside it, which share this array. */
  siblings: Entry[]
}

/** A text in its order: stretches of prose, and the records between them. */
export function splitRecords(text: string): (string | object)[] {
  const around = (whole: string, find: (text: string) => Found[]): (string | object)[] => {
    const parts: (string | object)[] = []
    let from = 0
    for (const { start, end, value } of find(whole)) {
      parts.push(whole.slice(from, start), value)
      from = end
    }
    return [...parts, whole.slice(from)]
  }
  return around(text, findJson).flatMap((part) => (typeof part === 'string' ? around(part, findTables) : [part]))
}

/** The words of a key: `dateOfBirth` and `date_of_birth` are both "date of birth". */
export function wordsOfKey(key: string): string {
  if (/^[A-Z]?[a-z]*$/.test(key)) return key.toLowerCase()
  return key
    .replace(/(?<=[a-z]{2}|[A-Z][a-z])(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z])|(?<=[a-z]{2})(?=ID\b)|_/g, ' ')
    .toLowerCase()
    .trim()
}

/** What a value says where it is a yes or a no, as JSON and tables write one. */
export function flagOf(value: unknown): boolean | undefined {
  if (typeof value !== 'string') return typeof value === 'boolean' ? value : undefined
  if (/^(?:true|yes|included|[✓✔✅]\ufe0f?)$/iu.test(value)) return true
  return /^(?:false|no|not included|[✗✘❌])$/iu.test(value) ? false : undefined
}

/** A value, or the record that it is the JSON of: a tool's result is often a string inside another record. */
export function unwrapped(value: unknown): unknown {
  if (typeof value !== 'string' || !/^\s*[{[]/.test(value)) return value
  const [found] = findJson(value.trim())
  return found?.start === 0 && found.end === value.trim().length ? found.value : value
}

/** Whether a field is an id, which is seldom what a sentence calls a thing by. */
export function isId({ key }: Field): boolean {
  return /\b(?:id|sku|uuid|ref|url)$/.test(wordsOfKey(key))
}

function titleOf(fields: Field[]): Field | undefined {
  const texts = fields.filter(({ value }) => typeof value === 'string' && flagOf(value) === undefined)
  const [first] = fields
  if (first && texts[0] === first && !isId(first)) return first
  return texts.find(({ key }) => /name|title/i.test(key)) ?? texts.find((field) => !isId(field)) ?? first
}

/** The entries of a record, outermost first. A null says nothing, and is left out. */
export function entriesOf(record: object): Entry[] {
  const entries: Entry[] = []
  // A queue, since a record may nest deeper than the stack.
  const queue = [{ value: record, key: '', isItem: false, siblings: [] as Entry[] }]
  for (const { value, key, isItem, siblings } of queue) {
    const isList = Array.isArray(value)
    const [fields, children]: [Field[], Entry[]] = [[], []]
    const add = (name: string, written: unknown, items: Entry[] | undefined): void => {
      const item = unwrapped(written)
      if (item === null || item === undefined) return
      if (typeof item !== 'object') fields.push({ key: name, value: item as Field['value'] })
      else queue.push({ value: item, key: name, isItem: items !== undefined, siblings: items ?? children })
    }
    for (const [name, item] of Object.entries(value)) {
      const items: Entry[] = []
      if (isList) add(key, item, children)
      else if (Array.isArray(item)) for (const each of item) add(name, each, items)
      else add(name, item, undefined)
    }
    if (fields.length === 0) continue
    const entry = { key, fields, title: isItem ? titleOf(fields) : undefined, siblings }
    siblings.push(entry)
    entries.push(entry)
  }
  return entries
}

/** The entries of a text's records. Objects with the same keys, as several results of one tool have, are one list. */
export function entriesIn(parts: (string | object)[]): Entry[] {
  const alike = new Map<string, object[]>()
  for (const part of parts) {
    if (typeof part === 'string') continue
    const keys = Array.isArray(part) ? `${alike.size}` : `{${Object.keys(part).join()}`
    const records = alike.get(keys) ?? []
    records.push(part)
    alike.set(keys, records)
  }
  return [...alike.values()].flatMap((records) => entriesOf(records.length > 1 ? records : (records[0] ?? {})))
}

/** A field in words: `"outdoorSeating": false` says "no outdoor seating". */
export function spellField({ key, value }: Field): string {
  const flag = flagOf(value)
  return (flag === undefined ? `${wordsOfKey(key)}: ${value}` : `${flag ? '' : 'no '}${wordsOfKey(key)}`).replace(
    /^: /,
    '',
  )
}

/** A name is repeated for each field of its entry, so it is cut to this length. */
const LONGEST_NAME = 60

/** A text with its records in words, a line for each field. Each line starts with its entry's name. */
export function spellRecords(parts: (string | object)[]): string {
  const spell = ({ key, title, fields }: Entry): string[] => {
    const name = (title ? String(title.value) : wordsOfKey(key)).slice(0, LONGEST_NAME)
    const others = fields.filter((field) => field !== title)
    return others.length > 0 ? others.map((field) => `${name} ${spellField(field)}`.trim()) : [name]
  }
  return parts.flatMap((part) => (typeof part === 'string' ? part : entriesOf(part).flatMap(spell))).join('\n')
}
