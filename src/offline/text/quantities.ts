import { setOf, wordsOf } from '../lexicon/list.ts'
import { CURRENCIES, UNITS, type Unit } from '../lexicon/units.ts'

/** A number, with its unit where it has one. */
export interface Quantity {
  value: number
  unit?: Unit | undefined
  /** Written in words, as small counts are that a writer made up from a list. */
  spelled: boolean
}

const SMALL = new Map(
  [
    `zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen
    eighteen nineteen`,
    `zeroth first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth
    fifteenth sixteenth seventeenth eighteenth nineteenth`,
  ].flatMap((list) => wordsOf(list).map((word, value) => [word, value] as const)),
)
for (const [numeral, value] of Object.entries({ ii: 2, iii: 3, iv: 4, vi: 6, vii: 7, viii: 8 }))
  SMALL.set(numeral, value)
const TENS = new Map(
  wordsOf('twenty thirty forty fifty sixty seventy eighty ninety').flatMap((word, index) => [
    [word, 20 + index * 10] as const,
    [word.replace(/y$/, 'ieth'), 20 + index * 10] as const,
  ]),
)
const SCALES = new Map(
  Object.entries({ dozen: 12, hundred: 100, thousand: 1e3, million: 1e6, billion: 1e9, trillion: 1e12 }),
)
const SHORT_SCALES = new Map(Object.entries({ k: 1e3, m: 1e6, mn: 1e6, b: 1e9, bn: 1e9 }))
const TIMES = new Map(Object.entries({ twice: 2, thrice: 3 }))
const HOURS = new Map(Object.entries({ noon: 12, midday: 12, midnight: 0 }))
const HALVES_OF_DAY = new Map(Object.entries({ am: 0, pm: 12 }))
const PARTS_OF_DAY = new Map(Object.entries({ morning: 0, afternoon: 12, evening: 12 }))
const BEFORE_UNIT = setOf('- ° degree degrees deg business working calendar full more additional extra usa square')
const BEFORE_DURATION = setOf('within for in after about least over under than takes take lasts last to of')

/** A time of day, counted in hours from midnight. */
export const CLOCK: Unit = { dimension: 'clock', size: 1 }

/** A quantity, and the index of the first piece after it. */
type Read = { quantity: Quantity; end: number }

function readWords(pieces: readonly string[], start: number): [value: number, end: number] | undefined {
  let total = 0
  let group = 0
  let end = start
  // What may still be added to the group: after "twenty" a digit, after "hundred" up to 99.
  let room = 100
  for (let at = start; at < pieces.length; at++) {
    const piece = pieces[at] ?? ''
    const part = TENS.get(piece) ?? SMALL.get(piece)
    const scale = SCALES.get(piece)
    if (part !== undefined && part < room && !(piece === 'second' && pieces[at - 1] !== '-' && at > start)) {
      group += part
      room = TENS.has(piece) ? 10 : 0
    } else if (scale) {
      group = (group || 1) * scale
      if (scale > 100) [total, group] = [total + group, 0]
      room = 100
    } else if (at === end && at > start && (piece === '-' || (piece === 'and' && room === 100))) continue
    else break
    end = at + 1
  }
  return end > start ? [total + group, end] : undefined
}

function readClock(pieces: readonly string[], start: number): Read | undefined {
  const piece = pieces[start] ?? ''
  const next = pieces[start + 1]
  const half = next === 'am' || next === 'pm'
  const time = (half ? /^(\d\d?)(?:[:.](\d\d?))?$/ : /^(\d\d?):(\d\d?)(?::\d\d)?$/).exec(piece)
  if (!time) return undefined
  const hour = Number(time[1])
  const value = (half ? (hour % 12) + (next === 'pm' ? 12 : 0) : hour) + Number(time[2] ?? 0) / 60
  // "5:30" alone may be morning or evening.
  const unit = half || hour > 12 || piece.startsWith('0') ? CLOCK : undefined
  return { quantity: { value, unit, spelled: false }, end: start + (half ? 2 : 1) }
}

function readFigures(pieces: readonly string[], start: number, isMoney: boolean): [number, number] | undefined {
  const figures = /^-?(?:[\d,]+(?:\.\d+)?|\.\d+)(?=(?:st|nd|rd|th)?$)/.exec(pieces[start] ?? '')
  if (!figures || figures[0] === ',') return undefined
  const value = Number(figures[0].replaceAll(',', ''))
  const next = pieces[start + 1] ?? ''
  const scale = SCALES.get(next) ?? (isMoney || next === 'k' || next === 'bn' ? SHORT_SCALES.get(next) : undefined)
  return scale ? [Number((value * scale).toPrecision(12)), start + 2] : [value, start + 1]
}

function readUnit(pieces: readonly string[], start: number): [Unit, number] | undefined {
  let at = start
  while (at < start + 3 && BEFORE_UNIT.has(pieces[at] ?? '')) at++
  const unit = UNITS.get(pieces[at] ?? '')
  // A sign before a number belongs to that number.
  const leads = /^\p{Sc}$/u.test(pieces[at] ?? '') && /^\d/.test(pieces[at + 1] ?? '')
  return unit && !leads ? [unit, at + 1] : undefined
}

/** Joins "four dollars and fifty cents" into one sum. */
function withCents(pieces: readonly string[], read: Read): Read {
  const { quantity, end } = read
  const cents = pieces[end] === 'and' ? (readFigures(pieces, end + 1, false) ?? readWords(pieces, end + 1)) : undefined
  if (!cents || !/^(?:cents?|pence)$/.test(pieces[cents[1]] ?? '')) return read
  return { quantity: { ...quantity, value: (quantity.value * 100 + cents[0]) / 100 }, end: cents[1] + 1 }
}

const addsHalf = (pieces: readonly string[], at: number): boolean =>
  pieces[at] === 'and' && pieces[at + 1] === 'a' && pieces[at + 2] === 'half'

/** "Within a week" and "half an hour" hold a number, and "twice a day" does not. */
function readArticle(pieces: readonly string[], start: number): Read | undefined {
  const isHalf = pieces[start] === 'half'
  const at = isHalf ? start + 1 : start
  const unit = pieces[at] === 'a' || pieces[at] === 'an' ? UNITS.get(pieces[at + 1] ?? '') : undefined
  const isDuration =
    unit?.dimension === 'time' && pieces[at + 1] !== 'second' && BEFORE_DURATION.has(pieces[start - 1] ?? 'in')
  if (!unit || !(isHalf || isDuration)) return undefined
  if (addsHalf(pieces, at + 2)) return { quantity: { value: 1.5, unit, spelled: true }, end: at + 5 }
  return { quantity: { value: isHalf ? 0.5 : 1, unit, spelled: true }, end: at + 2 }
}

/** Reads the quantity that starts at a piece of a lower-case sentence, if one does. */
export function readQuantity(pieces: readonly string[], start: number): Read | undefined {
  const first = pieces[start] ?? ''
  if (first === 'a' || first === 'an' || first === 'half') return readArticle(pieces, start)
  const named = HOURS.get(first) ?? TIMES.get(first)
  if (named !== undefined) {
    return { quantity: { value: named, unit: HOURS.has(first) ? CLOCK : undefined, spelled: true }, end: start + 1 }
  }
  if (first === 'once' && /^(?:an?|per|every|daily|weekly|monthly)$/.test(pieces[start + 1] ?? '')) {
    return { quantity: { value: 1, spelled: true }, end: start + 1 }
  }
  const sign = /^(?:\p{Sc}|usd|eur|gbp|chf|inr|jpy|cad|aud)$/u.test(first) ? UNITS.get(first) : undefined
  const at = sign ? start + 1 : start
  const clock = sign ? undefined : readClock(pieces, at)
  if (clock) return clock
  const figures = readFigures(pieces, at, sign !== undefined)
  const number = figures ?? readWords(pieces, at)
  if (!number) return undefined
  let [value, end] = number
  const spelled = !figures
  if (addsHalf(pieces, end)) [value, end] = [value + 0.5, end + 3]
  const isSpelledHalf = !sign && pieces[end] === 'in' && pieces[end + 1] === 'the' && value <= 12
  const halfEnd = isSpelledHalf ? end + 3 : end + 1
  const half = (isSpelledHalf ? PARTS_OF_DAY : HALVES_OF_DAY).get(pieces[halfEnd - 1] ?? '')
  if (half !== undefined) return { quantity: { value: (value % 12) + half, unit: CLOCK, spelled }, end: halfEnd }
  const isOrdinal = /(?:st|nd|rd|th)$/.test(pieces[end - 1] ?? '') && !SCALES.has(pieces[end - 1] ?? '')
  const isDecade = pieces[end] === 's' && value % 10 === 0 && value >= 1000
  const after = isOrdinal || isDecade ? undefined : readUnit(pieces, end)
  if (after && (!sign || CURRENCIES.has(after[0].dimension))) {
    return withCents(pieces, { quantity: { value, unit: after[0], spelled }, end: after[1] })
  }
  return { quantity: { value, unit: sign, spelled }, end: isDecade ? end + 1 : end }
}

/** Whether a quantity can start with this word or sign. Most cannot, and this is far quicker than reading one. */
export function mayStartQuantity(piece: string): boolean {
  return STARTS.has(piece)
}

const STARTS: ReadonlySet<string> = new Set([
  ...[SMALL, TENS, SCALES, TIMES, HOURS].flatMap((table) => [...table.keys()]),
  ...wordsOf('a an half once $ £ € ¥ ₹ usd eur gbp chf inr jpy cad aud'),
])

/** A quantity in the base unit of its dimension. */
export function amountOf({ value, unit }: Quantity): number {
  return value * (unit?.size ?? 1)
}

const isPounds = ({ unit }: Quantity): boolean => unit?.dimension === 'pound' || unit?.size === UNITS.get('lb')?.size

/** Whether two quantities say the same: "14 days" and "two weeks" do, and so do "14 days" and a bare "14". */
export function isSameQuantity(a: Quantity, b: Quantity): boolean {
  if (!a.unit || !b.unit) {
    const isTimeOfDay = (a.unit ?? b.unit) === CLOCK && Math.max(a.value, b.value) <= 24
    return isTimeOfDay ? a.value % 12 === b.value % 12 : a.value === b.value
  }
  if (a.unit.dimension === b.unit.dimension) {
    // A conversion between units is rounded.
    const tolerance = a.unit.size === b.unit.size ? 0 : 0.025
    return Math.abs(amountOf(a) - amountOf(b)) <= tolerance * Math.abs(amountOf(a))
  }
  const [celsius, fahrenheit] = a.unit.dimension === 'celsius' ? [a, b] : [b, a]
  if (celsius.unit?.dimension === 'celsius' && fahrenheit.unit?.dimension === 'fahrenheit') {
    return Math.abs(celsius.value * 1.8 + 32 - fahrenheit.value) <= 1
  }
  return a.value === b.value && isPounds(a) && isPounds(b)
}
