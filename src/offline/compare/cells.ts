// Checks sentences against records, in which a value belongs to its key, its row and its column.
import { CURRENCIES } from '../lexicon/units.ts'
import { type Cell, describeCell, type Line } from '../records/cells.ts'
import { isId } from '../records/entries.ts'
import { type Passage, Sentence, Span } from '../text/passage.ts'
import { isTelling, type Token } from '../text/tokens.ts'
import { LIGHT } from '../text/words.ts'
import type { Fault } from './fault.ts'
import { isComparable, isDayOfMonth, isSame, isValue } from './values.ts'

/** A value or a word in more places than this points to none of them, and the cap keeps a check linear. */
const MOST_PLACES = 12
/** The cells of one line that are compared with each other, for the same reason. */
const MOST_COLUMNS = 40

/** Items by the keys of their words. */
export class Index<Item> {
  readonly #items = new Map<string, Item[]>()

  add(tokens: readonly Token[], item: Item): void {
    for (const { word, kind } of tokens) {
      if (kind === 'mark') continue
      for (const key of word.keys) {
        const items = this.#items.get(key)
        if (!items) this.#items.set(key, [item])
        else if (items.length <= MOST_PLACES && items.at(-1) !== item) items.push(item)
      }
    }
  }

  /** The items that have this word, unless there are too many to tell by. */
  find({ word }: Token): Item[] {
    const items =
      word.keys.length === 1
        ? (this.#items.get(word.stem) ?? [])
        : [...new Set(word.keys.flatMap((key) => this.#items.get(key) ?? []))]
    return items.length > MOST_PLACES ? [] : items
  }
}

/** Where to look for what a value is said of, nearest first: its phrase, its sentence, the one before, the request. */
export type Scopes = [phrase: Span, ...wider: Span[]]

/** The words by which `own` differs from `other`: "Plus", for "Fibre Plus" and "Fibre Max". */
function apart(own: Token[], other: Token[]): Token[] {
  return own.filter((token) => token.kind !== 'mark' && !other.some((word) => isSame(token, word)))
}

/** Whether a text names one line rather than another. */
export function names(scope: Span, line: Line, other: Line): boolean {
  const words = apart(line.name, other.name)
  return words.some(({ weight }) => weight > 0) && words.every((word) => word.weight === 0 || scope.has(word))
}

/** Whether a text has a word of one cell's label that another's lacks. */
function labels(scope: Span, cell: Cell, other: Cell): boolean {
  return apart(cell.label, other.label).some((word) => word.weight > 0 && scope.has(word))
}

const valuesOf = ({ tokens }: Cell): Token[] => (tokens.some(isValue) ? tokens.filter(isValue) : tokens)

const states = (text: Span, cell: Cell): boolean =>
  valuesOf(cell).every((value) => (value.quantity ? text.hasQuantity(value.quantity) : text.has(value)))

/**
 * Whether the nearest scope that speaks of either cell speaks of the rival alone. Beyond the value's own phrase, a
 * text that also gives the rival's value may well be speaking of both.
 */
function pointsTo(rival: Cell, scopes: Scopes, text: Span, says: (scope: Span, isRival: boolean) => boolean): boolean {
  const scope = scopes.find((candidate) => says(candidate, true) || says(candidate, false))
  return scope !== undefined && !says(scope, false) && !states(scope === scopes[0] ? scope : text, rival)
}

function inOtherRow(holder: Cell, named: Line[], scopes: Scopes, text: Span): Cell | undefined {
  const { line, field } = holder
  if (field === line.entry.title) return undefined
  for (const other of named) {
    if (other === line || other.entry.siblings !== line.entry.siblings) continue
    const rival = other.cells.slice(0, MOST_COLUMNS).find((cell) => cell.field.key === field.key)
    const says = (scope: Span, isRival: boolean): boolean =>
      isRival ? names(scope, other, line) : names(scope, line, other)
    if (rival && pointsTo(rival, scopes, text, says)) return rival
  }
  return undefined
}

/** Keys of sums of money, which records mostly give with no currency. */
const MONEY = /amount|price|cost|total|fee|balance|charge|tax|due|paid|refund|limit|excess|deposit|pending|discount/i

const isClock = ({ text }: Token): boolean => /\d:\d\d/.test(text)

function inOtherColumn(holder: Cell, token: Token, scopes: Scopes, text: Span): Cell | undefined {
  const own = holder.tokens.find((value) => isSame(value, token)) ?? token
  // A name shows by itself what kind of thing it is, so only numbers and dates get mixed up.
  if (token.kind === 'name' || token.kind === 'word' || holder.field === holder.line.entry.title) return undefined
  const [phrase, ...wider] = scopes
  const isMoney = CURRENCIES.has(token.quantity?.unit?.dimension ?? '') && MONEY.test(holder.field.key)
  const isLike = ({ tokens, field }: Cell): boolean =>
    !isId(field) &&
    (!isMoney || MONEY.test(field.key) || tokens.some(({ quantity }) => quantity?.unit)) &&
    tokens.every(({ kind, weight }) => kind !== 'word' || weight <= LIGHT) &&
    tokens.some(
      (value) =>
        (isComparable(own, value) || (isClock(own) && isClock(value))) &&
        isDayOfMonth(value, tokens) === isDayOfMonth(own, holder.tokens),
    )
  const dimension = own.quantity?.unit ? undefined : token.quantity?.unit?.dimension
  return holder.line.cells.slice(0, MOST_COLUMNS).find((rival) => {
    // "65 minutes" is no fee of 65, where another field is in minutes.
    const hasUnit = dimension && rival.tokens.some(({ quantity }) => quantity?.unit?.dimension === dimension)
    if (
      hasUnit &&
      !states(text, rival) &&
      /^(?:time|length|weight|data)$/.test(dimension) &&
      !labels(text, holder, rival)
    )
      return true
    if (rival.field.key === holder.field.key || rival.field === rival.line.entry.title || !isLike(rival)) return false
    const says = (scope: Span, isRival: boolean): boolean =>
      isRival ? labels(scope, rival, holder) : labels(scope, holder, rival)
    // The request tells which column is meant only where the response names neither.
    const request = says(text, true) || says(text, false) ? [] : wider.slice(-1)
    return pointsTo(rival, [phrase, ...request], text, says)
  })
}

/** The parts of a sentence between its commas and conjunctions. */
export function phrasesOf({ tokens }: Sentence): Span[] {
  const phrases: Token[][] = [[]]
  for (const token of tokens) {
    if (/^(?:[,;(—]|and|or|plus|but|while|whereas|though|which)$/.test(token.word.plain)) phrases.push([])
    else phrases.at(-1)?.push(token)
  }
  return phrases.map((phrase) => new Span(phrase))
}

/** The fault of a claim that a cell goes against. */
export function faultAt(cell: Cell, kind: Fault['kind'], claim: Sentence, token: Token): Fault {
  const rival = { ...token, text: String(cell.field.value) }
  const evidence = new Sentence(describeCell(cell), [])
  evidence.isEntry = true
  return { kind, isCertain: true, claim, token, evidence, rival }
}

/** Makes the check that a claim gives each value for the row and the column that have it. `text` is all the claims. */
export function cellCheck({ lines }: Passage, text: Span): (claim: Sentence, wider: Span[]) => Fault | undefined {
  const [byValue, byName] = [new Index<Cell>(), new Index<Line>()]
  for (const line of lines) {
    byName.add(line.name, line)
    for (const cell of line.cells) byValue.add(cell.tokens, cell)
  }
  return (claim, wider) => {
    const words = [claim, ...wider].flatMap(({ tokens }) => tokens.slice(0, MOST_COLUMNS))
    const named = [...new Set(words.flatMap((word) => (word.weight > 0 ? byName.find(word) : [])))].slice(
      0,
      MOST_PLACES,
    )
    for (const phrase of phrasesOf(claim).slice(0, MOST_PLACES)) {
      if (phrase.tokens.some(({ word }) => /^(?:not|than|instead)$/.test(word.plain))) continue
      const scopes: Scopes = [phrase, claim, ...wider]
      for (const token of phrase.tokens.filter(isTelling).slice(0, MOST_PLACES)) {
        const holds = ({ tokens }: Cell): boolean =>
          tokens.some((own) => isSame(own, token) && (!isDayOfMonth(own, tokens) || isDayOfMonth(token, claim.tokens)))
        // An ordinary word is a cell's value only where it is all of that value, and its own sentence names the row.
        const isAll = ({ tokens }: Cell): boolean => tokens.length === 1 && tokens[0]?.word.stem === token.word.stem
        const holders = byValue.find(token).filter(isValue(token) ? holds : isAll)
        const reach: Scopes = isValue(token) ? scopes : [phrase, claim]
        const rivals = holders.map(
          (cell) => inOtherRow(cell, named, reach, text) ?? inOtherColumn(cell, token, scopes, text),
        )
        const [rival] = rivals
        // One cell that has the value in its right place is enough.
        if (rival && !rivals.includes(undefined)) return faultAt(rival, 'misplaced', claim, token)
      }
    }
    return undefined
  }
}
