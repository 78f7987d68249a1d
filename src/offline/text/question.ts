import { AUXILIARIES, FIRST_PERSON } from '../lexicon/grammar.ts'
import { clean } from './clean.ts'
import { readPassage } from './read.ts'
import type { Token } from './tokens.ts'

/** The kind of answer that a request asks for. */
export type Wanted = 'number' | 'time' | 'name' | 'yesOrNo' | 'anything'

/** What a request is about, and what it asks for. */
export interface Question {
  /** Its distinct telling words. */
  terms: Token[]
  wanted: Wanted
  /** It speaks as "I" or to "you", as a customer does. An answer to such a request repeats fewer of its words. */
  isPersonal: boolean
  /** It only has the form of a yes-or-no question, as "Could you explain the fee?" has. */
  isIndirect: boolean
}

/** Courtesies, which are no part of a request's subject. */
const COURTESIES = /\b(?:thank you|thanks|good (?:morning|afternoon|evening))\b/gi

const WANTS: [Wanted, RegExp][] = [
  [
    'number',
    /\bhow (?:long|many|much|far|old|big|tall|high|large|fast)\b|\bwhat(?: is|'s| was)? (?:the )?(?:percent|number|age|price|cost|population|size)|\d ?[-+*x/] ?\d|\w (?:times|plus|minus) \w/i,
  ],
  [
    'time',
    /(?:^|[,.?] )when\b|\b(?:what|which) (?:year|day|date|time|month|century|decade)\b|\bhow (?:soon|often)\b|\b(?:release|air) date\b/i,
  ],
  [
    'name',
    /(?:^|[,.?] )(?:who|where)\b|\b(?:whom|whose|name|capital)\b|\b(?:what|which) (?:\w+ ){0,2}?(?:country|county|city|town|state|island|river|team|company|band|actor|actress|singer|author|writer|poet|composer|artist|painter|president|king|queen|film|movie|novel)\b/i,
  ],
]

/** No request needs more words than this to show its subject, and the cap bounds the work for each chunk. */
const MOST_TERMS = 60

/** Reads a request. */
export function readQuestion(request: string): Question {
  const text = clean(request)
  const { tokens } = readPassage(text.replace(COURTESIES, ' '))
  const terms = new Map(tokens.filter(({ weight }) => weight > 0).map((token) => [token.word.stem, token]))
  // A customer often sets the scene before the question.
  const openers = [
    /^\W{0,3}(\w+)/,
    /[.!?] (\w+)[^.!?]{0,200}\?$/,
    /, (\w+) (?:I|you|we|it|that|there)\b[^.!?]{0,200}\?$/,
  ].map((pattern) => pattern.exec(text)?.[1]?.toLowerCase() ?? '')
  const opensWithVerb = openers.some((word) => AUXILIARIES.has(word))
  return {
    terms: [...terms.values()].slice(-MOST_TERMS),
    wanted: WANTS.find(([, pattern]) => pattern.test(text))?.[0] ?? (opensWithVerb ? 'yesOrNo' : 'anything'),
    isIndirect:
      /\byou (?:please )?(?:tell|help|explain|show|give|list|write|know|check|find|recommend|suggest)\b/i.test(text),
    isPersonal: /\b(?:you|your|we|our)\b/i.test(text) || tokens.some(({ word }) => FIRST_PERSON.has(word.plain)),
  }
}

/** Whether a token is the kind of thing that was asked for. */
export function isWanted({ kind, quantity, text, weight }: Token, wanted: Wanted): boolean {
  const dimension = quantity?.unit?.dimension ?? ''
  const isYear = quantity !== undefined && !dimension && /^[12]\d{3}/.test(text)
  if (wanted === 'number') return kind === 'number' && !isYear
  if (wanted === 'name') return kind === 'name' || (kind === 'word' && weight === 1 && /^\p{Lu}/u.test(text))
  if (wanted !== 'time') return false
  return kind === 'month' || kind === 'weekday' || isYear || /^(?:time|clock)$/.test(dimension)
}
