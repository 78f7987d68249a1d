import { setOf } from '../lexicon/list.ts'
import { CURRENCIES, MONTHS, WEEKDAYS } from '../lexicon/units.ts'
import type { Passage, Sentence, Span } from '../text/passage.ts'
import { amountOf, isSameQuantity, type Quantity } from '../text/quantities.ts'
import type { Token } from '../text/tokens.ts'
import { LIGHT } from '../text/words.ts'

const ROUGHLY = setOf('about around approximately roughly nearly almost some approx estimated')
const AT_LEAST = setOf('over above more_than at_least exceeding exceeds')
const AT_MOST = setOf('under below less_than fewer_than')
const SHARES = new Map([
  [25, /\bquarter\b/i],
  [50, /\bhalf\b/i],
  [100, /\b(?:full|entire|whole)(?:ly|y)?\b/i],
])
const RANGE_WORDS = setOf('- to through thru until till and')

/** Whether a token is a number, a date or a name: something that a paraphrase keeps as it is. */
export function isValue({ kind, weight }: Token): boolean {
  return kind !== 'word' && kind !== 'mark' && weight > LIGHT
}

/** Whether two tokens can mean the same. */
export function isSame(a: Token, b: Token): boolean {
  if (a.quantity && b.quantity) return isSameQuantity(a.quantity, b.quantity)
  for (const key of a.word.keys) if (b.word.keys.includes(key)) return true
  return false
}

/** Whether a number is the day of a date, as in "5 May", "May 5" and "the 5th". */
export function isDayOfMonth(token: Token, tokens: readonly Token[]): boolean {
  if (!token.quantity || token.quantity.unit || token.quantity.value > 31) return false
  const at = tokens.indexOf(token)
  return /\d(?:st|nd|rd|th)$/.test(token.text) || tokens[at - 1]?.kind === 'month' || tokens[at + 1]?.kind === 'month'
}

const isYear = ({ value, unit }: Quantity): boolean =>
  !unit && Number.isInteger(value) && value >= 1000 && value <= 2100

/** Whether two values could fill the same gap in a sentence. */
export function isComparable(a: Token, b: Token): boolean {
  if (a.kind !== b.kind) return false
  if (!a.quantity || !b.quantity) return true
  const [first, second] = [a.quantity.unit?.dimension ?? '', b.quantity.unit?.dimension ?? '']
  if (first !== second)
    return a.quantity.value === b.quantity.value || (CURRENCIES.has(first) && CURRENCIES.has(second))
  return isYear(a.quantity) === isYear(b.quantity)
}

/** Whether a number is a fair rounding of another, as "about 30" and "1.2 million" can be. */
function rounds(token: Token, before: Token | undefined, exact: Quantity): boolean {
  const { quantity } = token
  if (!quantity || isYear(quantity) || (quantity.unit && quantity.unit.dimension !== exact.unit?.dimension))
    return false
  const ratio = quantity.unit ? amountOf(exact) / amountOf(quantity) : exact.value / quantity.value
  const hedge = before?.word.plain ?? ''
  // "About 30" covers 28 to 32, and "over 4,000" reaches about 4,600: further off, a writer picks the next round number.
  if (ROUGHLY.has(hedge)) return Math.abs(ratio - 1) <= 0.08
  if (quantity.value % 5 !== 0 && !/illion/.test(token.text)) return false
  if (AT_LEAST.has(hedge)) return ratio >= 1 && ratio <= 1.15
  if (AT_MOST.has(hedge)) return ratio <= 1 && ratio >= 0.85
  const digits = String(quantity.value).replace(/0+$/, '').length
  return /illion/.test(token.text) && Number(exact.value.toPrecision(digits)) === quantity.value
}

/** Whether a month or a weekday lies inside a range, as Tuesday does in "Monday to Friday". */
function isInRange(token: Token, { tokens }: Sentence): boolean {
  const order = token.kind === 'month' ? MONTHS : WEEKDAYS
  const position = order.indexOf(token.word.plain)
  return tokens.some(({ word }, at) => {
    if (token.kind === 'weekday' && word.stem === (position < 5 ? 'weekday' : 'weekend')) return true
    const [from, to] = [order.indexOf(word.plain), order.indexOf(tokens[at + 2]?.word.plain ?? '')]
    const joint = tokens[at + 1]?.word.plain ?? ''
    if (from < 0 || to < 0 || !RANGE_WORDS.has(joint)) return false
    if (joint === 'and' && tokens[at - 1]?.word.plain !== 'between') return false
    return from < to ? position > from && position < to : position > from || position < to
  })
}

/** Whether two capitals can be a place's postal code, as CA is California's. */
function abbreviates(code: Token, name: Token): boolean {
  if (code.text.length !== 2) return false
  const [first = '', second = ''] = code.word.plain
  return (
    /^[A-Z]{2}$/.test(code.text) &&
    name.kind === 'name' &&
    name.text.length > 3 &&
    name.word.plain.startsWith(first) &&
    name.word.plain.includes(second, 1)
  )
}

/** Whether a name is the initials of names in a sentence, or the other way round, or another form of one of them. */
function isFormOfName(token: Token, claim: Sentence, sentence: Sentence): boolean {
  const initials = ({ tokens }: Sentence): string =>
    tokens.map(({ text, weight }) => (weight > 0 && /^\p{Lu}/u.test(text) ? text[0] : '')).join('')
  if (sentence.tokens.some((other) => abbreviates(token, other) || abbreviates(other, token))) return true
  if (/^[A-Z]{2,6}s?$/.test(token.text)) return initials(sentence).includes(token.text.replace(/s$/, ''))
  const { plain } = token.word
  return sentence.tokens.some(({ text, word }) => {
    if (/^[A-Z]{2,6}$/.test(text)) return text.includes(token.text[0] ?? '') && initials(claim).includes(text)
    const [short, long] = plain.length < word.plain.length ? [plain, word.plain] : [word.plain, plain]
    return (
      short.length >= 4 &&
      !/\d/.test(long) &&
      long.length - short.length <= 3 &&
      long.startsWith(short) &&
      /[nis]$/.test(long)
    )
  })
}

/** Whether a source states a value. `near` are its sentences that are closest to the claim. */
export function statesValue(token: Token, source: Passage, near: readonly Sentence[]): boolean {
  const { quantity } = token
  if (!quantity) return source.has(token)
  const holds = (sentence: Sentence | undefined): boolean | undefined =>
    sentence?.quantities.some((other) => isSameQuantity(quantity, other))
  return source.placesOf(token).some((place) => holds(source.sentences[place])) || near.some(holds)
}

/** Whether a claim's value follows from a sentence: a rounded number, a day in a range, another form of a name. */
export function impliesValue(token: Token, claim: Sentence, sentence: Sentence): boolean {
  if (token.kind === 'name') return isFormOfName(token, claim, sentence)
  if (token.kind !== 'number') return isInRange(token, sentence)
  if (token.quantity?.unit?.dimension === 'percent' && SHARES.get(token.quantity.value)?.test(sentence.text))
    return true
  const before = claim.tokens[claim.tokens.indexOf(token) - 1]
  // A limit in the source is exact: "at least 18" is not "at least 16".
  const isLimit = (at: number): boolean =>
    [AT_LEAST, AT_MOST].some((words) => words.has(sentence.tokens[at - 1]?.word.plain ?? ''))
  return sentence.tokens.some(({ quantity }, at) => quantity && !isLimit(at) && rounds(token, before, quantity))
}

/** The telling word next to a token, on one side. */
function neighbour(tokens: readonly Token[], token: Token, step: 1 | -1, skipped?: Token['kind']): Token | undefined {
  for (let at = tokens.indexOf(token) + step; at >= 0 && at < tokens.length; at += step) {
    if (tokens[at]?.weight && tokens[at]?.kind !== skipped) return tokens[at]
  }
  return undefined
}

/** On how many sides, of two, a claim's token and a source's token have the same neighbour. */
export function sharedNeighbours(token: Token, claim: Span, other: Token, sentence: Span): number {
  const agrees = (step: 1 | -1, skipped?: Token['kind']): boolean => {
    const [a, b] = [neighbour(claim.tokens, token, step, skipped), neighbour(sentence.tokens, other, step, skipped)]
    return a && b ? isSame(a, b) : a === b
  }
  // A name of several words has its neighbours beyond them.
  return ([-1, 1] as const).filter((step) => agrees(step) || (token.kind === 'name' && agrees(step, 'name'))).length
}

/** Whether two numbers are followed by the same word. Only then is "one" a count, and not "one of them". */
export function countsSameThing(token: Token, claim: Span, other: Token, sentence: Span): boolean {
  const [a, b] = [claim.tokens[claim.tokens.indexOf(token) + 1], sentence.tokens[sentence.tokens.indexOf(other) + 1]]
  return a !== undefined && b !== undefined && a.weight > 0 && isSame(a, b)
}

/** A sentence with more like values than this is a table, and the cap bounds the search for a rival. */
const MOST_RIVALS = 8

/** The values of a source's sentence that could stand in a token's place, and that its own claim does not have. */
export function rivalsIn(sentence: Sentence, token: Token, own: Span): Token[] {
  const rivals: Token[] = []
  let seen = 0
  for (const other of sentence.tokens) {
    if (!isComparable(token, other)) continue
    if (!own.tokens.some((candidate) => candidate.kind === other.kind && isSame(candidate, other))) rivals.push(other)
    if (++seen === MOST_RIVALS) break
  }
  return rivals
}

/** The value that a source's sentence has where the claim has `token`. */
export function rivalOf(token: Token, claim: Sentence, sentence: Sentence): Token | undefined {
  const rivals = rivalsIn(sentence, token, claim)
  let best: Token | undefined
  let most = -1
  for (const other of rivals) {
    if (other.weight <= LIGHT && !countsSameThing(token, claim, other, sentence)) continue
    const shared = sharedNeighbours(token, claim, other, sentence)
    if (shared > most) [best, most] = [other, shared]
  }
  return best
}
