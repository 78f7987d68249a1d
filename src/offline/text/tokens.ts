import { setOf, wordsOf } from '../lexicon/list.ts'
import { MONTHS, WEEKDAYS } from '../lexicon/units.ts'
import { mayStartQuantity, type Quantity, readQuantity } from './quantities.ts'
import { COMMON, LIGHT, literal, lookUp, PHRASES, type Word } from './words.ts'

/** A word, a phrase, a quantity or a punctuation mark, in its sentence. */
export interface Token {
  /** As it was written. */
  text: string
  word: Word
  kind: 'word' | 'name' | 'number' | 'month' | 'weekday' | 'mark'
  weight: number
  quantity?: Quantity | undefined
}

/** Whether a token says enough that a paraphrase would keep it, or put a synonym in its place. */
export const isTelling = ({ weight }: Token): boolean => weight > LIGHT

const PIECE = new RegExp(
  [
    /https?:\/\/[^\s)\]>"]{0,300}[\w/]/,
    /(?<![\w.+-])[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,5}/,
    /(?:\p{Lu}\.){2,6}/u,
    /(?:v(?=\d))?\d{1,9}(?:\.\d{1,9}){2,5}/,
    /\d\d?:\d\d?(?::\d\d)?/,
    /(?:(?<=^|[ (])[-.])?(?:\d{1,3}(?:,\d{3}){1,6}(?!\d)|\d+)(?:\.\d+)?(?:(?:st|nd|rd|th)\b)?/,
    /\p{Lu}{1,4}\d[\p{L}\d]*|\p{L}[\p{L}\p{M}]*(?:'\p{L}+)?/u,
    /[<>]=?(?= ?\p{Sc}?\d)|[≤≥]/u,
    /[,;:()|—%°&\p{Sc}]|(?<= )-(?= )|(?<=\S)-(?=\S)/u,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
  'gu',
)

/** Denials that do not come apart at "n't", each with its verb. */
const CONTRACTED = new Map(
  wordsOf("can't:can cannot:can cant:can won't:will shan't:shall ain't:is dont:do doesnt:does didnt:did isnt:is").map(
    (entry) => entry.split(':') as [string, string],
  ),
)
/** An operator before a number reads as the word for its side. */
const OPERATORS = new Map(
  Object.entries({ '<': 'below', '<=': 'below', '≤': 'below', '>': 'above', '>=': 'above', '≥': 'above' }),
)
const IRREGULAR = /['&]|\b[A-Z]\.[A-Z]\.|\b(?:[Cc]annot|cant|dont|doesnt|didnt|isnt)\b/
const ALSO_WORDS = setOf('may march mar sat sun wed')
const KINDS_OF_DAY = setOf('business working calendar')

const CALENDAR = new Map<string, ['month' | 'weekday', string]>()
for (const month of MONTHS) for (const form of [month, month.slice(0, 3)]) CALENDAR.set(form, ['month', month])
CALENDAR.set('sept', ['month', 'september'])
for (const day of WEEKDAYS) {
  for (const form of [day, `${day}s`, day.slice(0, 3)]) CALENDAR.set(form, ['weekday', day])
}

/** A piece with its contraction undone, and its possessive ending or its dots dropped. */
function spelledOut(piece: string): string[] {
  const verb = CONTRACTED.get(piece.toLowerCase())
  if (verb) return [verb, 'not']
  if (piece === '&') return ['and']
  if (/n't$/i.test(piece)) return [piece.slice(0, -3), 'not']
  return [piece.replace(/'(?:s|re|ve|ll|d|m)$|'|(?<=\p{Lu})\./giu, '')]
}

/** A sentence's words and marks. */
function piecesOf(sentence: string): string[] {
  const pieces = (sentence.match(PIECE) ?? []).map((piece) => OPERATORS.get(piece) ?? piece)
  if (!IRREGULAR.test(sentence)) return pieces
  return pieces.flatMap((piece) => (IRREGULAR.test(piece) && !/[@/]/.test(piece) ? spelledOut(piece) : piece))
}

function tokenOf(text: string, kind: Token['kind'], word: Word, weight: number, quantity?: Quantity): Token {
  return { text, kind, word, weight, quantity }
}

function readCalendar(pieces: string[], plain: string[], at: number): Token | undefined {
  const form = plain[at] ?? ''
  const entry = CALENDAR.get(form)
  if (!entry) return undefined
  const text = pieces[at] ?? ''
  const byNumber = /^\d/.test(plain[at + 1] ?? '') || (form !== 'may' && /^\d/.test(plain[at - 1] ?? ''))
  const isCapital = text !== form && (at > 0 || pieces.length === 1)
  if ((ALSO_WORDS.has(form) || form.length === 3) && !isCapital && !byNumber) return undefined
  if (form === 'sun' && plain[at - 1] === 'the') return undefined
  return tokenOf(text, entry[0], literal(entry[1]), 1)
}

function readWord(text: string, word: Word, opens: boolean, capitalsMark: boolean): Token {
  if (word.shape === 'mark') return tokenOf(text, 'mark', word, 0)
  if (word.shape === 'code') return tokenOf(text, 'name', word, 1)
  const isLetter = text.length === 1 && text !== 'I'
  const isAcronym = word.weight > COMMON && word.shape === 'acronym'
  if (word.shape === 'lower' || !capitalsMark || (word.weight === 0 && !isLetter) || (opens && !isAcronym)) {
    return tokenOf(text, 'word', word, word.weight)
  }
  return tokenOf(text, 'name', word.denies ? literal(word.plain) : word, word.weight > LIGHT || isLetter ? 1 : COMMON)
}

/** Several pieces, about as they were written. */
function joined(pieces: string[], start: number, end: number): string {
  if (end - start === 1) return pieces[start] ?? ''
  return pieces
    .slice(start, end)
    .join(' ')
    .replace(/ (?=[-%°])|(?<=[-°\p{Sc}]) /gu, '')
}

/** Where the listed phrase that starts at a piece ends, if one does. */
function phraseEnd(first: Word, plain: string[], at: number): number | undefined {
  const from = plain[at + 1] === '-' ? at + 2 : at + 1
  const rest = PHRASES.get(first.stem)?.find((words) => words.every((word, offset) => plain[from + offset] === word))
  return rest && from + rest.length
}

/** A quantity's token, and for "5 business days" also the word that says which days. */
function quantityTokens(text: string, quantity: Quantity, plain: string[]): Token[] {
  // "One of them" and "a second time" count nothing.
  const isVague = quantity.spelled && !quantity.unit && (quantity.value === 1 || plain[0] === 'second')
  const token = tokenOf(text, 'number', lookUp(`#${quantity.value}`), isVague ? LIGHT : 1, quantity)
  const kind = plain.find((word) => KINDS_OF_DAY.has(word))
  return kind ? [token, readWord(kind, lookUp(kind), false, false)] : [token]
}

/** The tokens of one cleaned sentence. */
export function tokenize(sentence: string): Token[] {
  const pieces = piecesOf(sentence)
  const words = pieces.map((piece) => lookUp(piece === 'US' ? 'USA' : piece))
  const plain = words.map((word) => word.plain)
  // In a shout, a capital is no sign of a name.
  const capitalsMark = pieces.length < 3 || /[a-z]/.test(sentence)
  const tokens: Token[] = []
  for (let at = 0; at < pieces.length; ) {
    const text = pieces[at] ?? ''
    const word = words[at] ?? lookUp(text)
    const before = at === 0 ? ':' : pieces[at - 1]
    const opens = before === ':' || before === '—'
    const read = word.shape === 'code' || mayStartQuantity(word.plain) ? readQuantity(plain, at) : undefined
    const end = read?.end ?? phraseEnd(word, plain, at) ?? at + 1
    if (read) tokens.push(...quantityTokens(joined(pieces, at, end), read.quantity, plain.slice(at, end)))
    else if (end > at + 1) {
      const written = joined(pieces, at, end)
      const isName = capitalsMark && /^\p{Lu}/u.test(pieces[end - 1] ?? '')
      tokens.push(readWord(written, lookUp(written.replace(/[ -]/g, '_')), opens, isName))
    } else if (
      text !== '-' ||
      words[at - 1]?.shape === 'code' ||
      CALENDAR.has(plain[at - 1] ?? '') ||
      sentence.includes(`${before} - `)
    ) {
      // Any other hyphen only joins two words.
      tokens.push(readCalendar(pieces, plain, at) ?? readWord(text, word, opens, capitalsMark))
    }
    at = end
  }
  return tokens
}
