import type * as Levenshtein from 'fastest-levenshtein'
import { JudgeError } from '../../support/errors.ts'
import { load } from '../../support/host.ts'
import { type Check, checkClaims } from '../compare/check.ts'
import type { Fault } from '../compare/fault.ts'
import { AUXILIARIES } from '../lexicon/grammar.ts'
import type { Statement } from '../text/claims.ts'
import { type Passage, type Sentence, Span, shareOf, weightOf } from '../text/passage.ts'
import type { Token } from '../text/tokens.ts'
import { LIGHT } from '../text/words.ts'
import { quote } from '../verdict.ts'

/** How much of an expected answer a text holds. */
export interface Holding {
  checks: Check[]
  /** The expected answer's words that the request does not give away. */
  asked: Token[]
  /** Those of them that the text lacks. */
  lacking: Token[]
  /** The expected answer is a statement, and not just a name, a number or a phrase. */
  isStatement: boolean
}

/** Looking for a misspelling or a pair compares each word with each, so it stops at this many words. */
export const MOST_COMPARED = 400

/** Whether a text has a word in another spelling, or run together with its neighbour. */
function hasVariant({ word: { plain }, kind }: Token, text: Passage): boolean {
  if (plain.length < 5 || (kind !== 'word' && kind !== 'name') || /\d/.test(plain)) return false
  const { distance } = load<typeof Levenshtein>('fastest-levenshtein')
  return text.tokens.slice(0, MOST_COMPARED).some(({ word: { plain: other } }, at) => {
    if (other.length < 3) return false
    if (other.endsWith(plain) || other + (text.tokens[at + 1]?.word.plain ?? '') === plain) return true
    if (other.length >= 7 && plain.length >= 7 && other.slice(0, 7) === plain.slice(0, 7)) return true
    return (
      other[0] === plain[0] &&
      Math.abs(other.length - plain.length) <= 1 &&
      plain.length > 5 &&
      distance(other, plain) <= 1
    )
  })
}

function claimsOf({ text: reference, claims, sentences: all }: Statement): Sentence[] {
  // A title such as "Thank You" looks like small talk.
  const sentences = claims.length > 0 ? claims : all
  if (sentences.some(({ tokens }) => tokens.some(({ kind }) => kind !== 'mark'))) return sentences
  throw new JudgeError(
    `The expected answer ${quote(reference)} has no words to compare. Name a model to judge it: set JUDGE_MODEL, or the \`model\` option.`,
  )
}

/** An expected answer shows its form in this many sentences. */
const OPENING = 20

function readsAsStatement(reference: string, claims: Sentence[]): boolean {
  const tokens = claims.slice(0, OPENING).flatMap((claim) => claim.tokens)
  const words = tokens.filter(({ weight }) => weight > 0)
  const plain = words.filter(({ text }) => /^\p{Ll}/u.test(text)).length
  if (words.length < 2 || plain === 0) return false
  if (/[.!]$/.test(reference.trim()) || tokens.some(({ text }) => AUXILIARIES.has(text))) return true
  return plain > 4 || (plain >= 2 && words.length > 3 && /^\p{Lu}/u.test(reference))
}

/** Whether a fault shows that a text says something else with the expected answer's own words. */
export function turnsMeaning({ kind, isCertain }: Fault, isStatement: boolean): boolean {
  return (
    isCertain &&
    (kind === 'negation' ||
      kind === 'flag' ||
      kind === 'operator' ||
      kind === 'swapped' ||
      (isStatement && (kind === 'opposite' || kind === 'misplaced')))
  )
}

/** Compares an expected answer with a text. */
export function findReference(reference: Statement, text: Passage, request: Passage): Holding {
  const claims = claimsOf(reference)
  const isStatement = readsAsStatement(reference.text, claims)
  const checks = checkClaims(claims, text, request, (fault) => turnsMeaning(fault, isStatement), new Span([]))
  const words: Token[] = []
  for (const { claim } of checks) for (const token of claim.tokens) if (token.weight > 0) words.push(token)
  const fresh = words.filter((token) => !request.has(token))
  if (words.length === 0) {
    // An answer such as "The Who" has only function words.
    const asked = claims
      .flatMap(({ tokens }) => tokens)
      .filter(({ kind }) => kind !== 'mark')
      .map((token) => ({ ...token, weight: 1 }))
    return { checks, asked, lacking: asked.filter((token) => !text.has(token)), isStatement }
  }
  const asked = fresh.some(({ weight, kind }) => weight > LIGHT || kind === 'number') ? fresh : words
  const missing = new Set(checks.flatMap((check) => check.missing))
  const initials =
    words.length > 1 && words.length < 8 && words.map(({ text: written }) => written[0]?.toUpperCase()).join('')
  if (initials && text.tokens.some((token) => token.text === initials))
    return { checks, asked, lacking: [], isStatement }
  const lacking = asked.filter((token, at) => missing.has(token) && !(at < MOST_COMPARED && hasVariant(token, text)))
  return { checks, asked, lacking, isStatement }
}

/** The features that correctness and context sufficiency share. */
export function measureHolding({ checks, asked, lacking, isStatement }: Holding) {
  const [lacks, counted] = [new Set(lacking), new Set(asked)]
  const isFound = (token: Token): boolean => !lacks.has(token)
  const recall = shareOf(asked, isFound)
  const worst = checks.reduce((least, { claim }) => {
    const own = claim.tokens.filter((token) => counted.has(token))
    return weightOf(own) < 1 ? least : Math.min(least, shareOf(own, isFound))
  }, recall)
  return { recall, lackingWeight: Math.log1p(weightOf(lacking)), statementRecall: isStatement ? worst : 0 }
}
