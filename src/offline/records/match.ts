import { clean } from '../text/clean.ts'
import { isSameQuantity } from '../text/quantities.ts'
import { tokenize } from '../text/tokens.ts'
import { flagOf, unwrapped } from './entries.ts'

/** Where a record departs from the expected one. */
export interface Difference {
  /** As in `items[0].price`. */
  path: string
  expected: unknown
  /** Absent where the record has no such field. */
  given?: unknown
  /** It was not compared at all. */
  isTooDeep?: true
}

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null

/** `first_name`, `firstName` and "First name" are one key. */
const plainKey = (key: string): string => key.toLowerCase().replace(/[\s_-]/g, '')

/** Whether two plain values are the same, however they are written: `3` and "3", "$5" and "5 dollars". */
function isSameValue(expected: unknown, given: unknown, path: string): boolean {
  if (isObject(expected) || isObject(given)) return false
  if (expected === null || given === null) return expected === given
  if (flagOf(expected) !== undefined) return flagOf(expected) === flagOf(given)
  const [ours, theirs] = [String(expected).trim(), String(given).trim()]
  if (ours === theirs) return true
  // A token or a short link's id keeps its case, and a long id every digit.
  if ([ours, theirs].every((text) => /^\S*[a-z]\d*[A-Z]\S*$/.test(text.slice(0, 200))) || /\d{16}/.test(ours))
    return false
  if (ours.toLowerCase() === theirs.toLowerCase()) return true
  if (typeof expected === typeof given && typeof expected === 'number') return false
  // Version 1.10 is not 1.1.
  if (/version$/i.test(path) && typeof given === typeof expected) return false
  // Only a quantity or a date has several spellings, and a sign or a leading zero is never one of them.
  if (!/\d/.test(ours + theirs) || [ours, theirs].some((text) => text.length > 40 || /[<>=+≤≥]|^0\d+$/.test(text)))
    return false
  const [first = [], second = []] = [ours, theirs].map((text) =>
    tokenize(clean(text)).filter(({ kind }) => kind !== 'mark'),
  )
  const isDate = first.some(({ kind }) => kind === 'month')
  return (
    first.length > 0 &&
    first.length === second.length &&
    first.every(({ quantity, word }, at) =>
      (isDate ? second : second.slice(at, at + 1)).some((other) =>
        quantity && other.quantity ? isSameQuantity(quantity, other.quantity) : word.plain === other.word.plain,
      ),
    )
  )
}

/** Pairing items in any order compares each with each, so a longer list is compared in order. */
const MOST_PAIRED = 30
/** A record that nests deeper than this is not compared, which keeps the comparison within the stack. */
const DEEPEST = 40

/** Keys of lists whose order is their meaning. */
const ORDERED = /(?:steps|route|path|stops|rank(?:ing|ed|s)?|order|sorted|sequence|args|argv|command)$/i

function compareLists(expected: unknown[], given: unknown[], path: string, depth: number): Difference[] {
  if (expected.length !== given.length) return [{ path, expected, given }]
  const inOrder = expected.map((item, at) => compareRecords(item, given[at], `${path}[${at}]`, depth))
  // The order of numbers, as of coordinates, is their meaning.
  if (expected.length > MOST_PAIRED || ORDERED.test(path) || expected.every((item) => typeof item === 'number'))
    return inOrder.flat()
  const open = [...inOrder.keys()].filter((at) => inOrder[at]?.length)
  const free = new Set(open)
  return open.flatMap((at) => {
    let best: { other: number; differences: Difference[] } | undefined
    for (const other of free) {
      const differences =
        other === at ? (inOrder[at] ?? []) : compareRecords(expected[at], given[other], `${path}[${at}]`, depth)
      if (!best || differences.length < best.differences.length) best = { other, differences }
    }
    if (best?.differences.length === 0) free.delete(best.other)
    return best?.differences ?? []
  })
}

/** The fields of an expected record that another lacks or gives otherwise. More fields, and another order, are fine. */
export function compareRecords(wanted: unknown, found: unknown, path = '', depth = 0): Difference[] {
  const [expected, given] = [unwrapped(wanted), unwrapped(found)]
  if (depth > DEEPEST) return [{ path, expected, isTooDeep: true }]
  if (Array.isArray(expected) && Array.isArray(given)) return compareLists(expected, given, path, depth + 1)
  // A table of one row is a list of one object.
  if (Array.isArray(expected) && expected.length === 1) return compareRecords(expected[0], given, path, depth + 1)
  if (Array.isArray(given) && given.length === 1) return compareRecords(expected, given[0], path, depth + 1)
  if (!isObject(expected) || !isObject(given) || Array.isArray(expected) || Array.isArray(given))
    return isSameValue(expected, given, path) ? [] : [{ path, expected, given }]
  const fields = new Map(Object.entries(given).map(([key, value]) => [plainKey(key), value]))
  return Object.entries(expected).flatMap(([key, value]) => {
    const place = path ? `${path}.${key.trim()}` : key.trim()
    if (fields.has(plainKey(key)))
      return compareRecords(value, Object.hasOwn(given, key) ? given[key] : fields.get(plainKey(key)), place, depth + 1)
    return value === null ? [] : [{ path: place, expected: value }]
  })
}
