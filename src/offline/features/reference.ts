import type * as Levenshtein from 'fastest-levenshtein'
import { JudgeError } from '../../support/errors.ts'
import { load } from '../../support/host.ts'
import { type Check, checkClaims } from '../compare/check.ts'
import type { Fault } from '../compare/fault.ts'
import { isComparable, isSame, isValue } from '../compare/values.ts'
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
function turnsMeaning({ kind, isCertain }: Fault, isStatement: boolean): boolean {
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

/** With more words than this, an expected answer does not hang on one name. */
const LONG_ANSWER = 12

/** The fault that shows by itself that the text does not hold the expected answer. */
export function decisiveFault({ checks, asked, lacking, isStatement }: Holding): Fault | undefined {
  const lacks = new Set(lacking)
  return checks
    .flatMap(({ faults }) => faults)
    .find((fault) => {
      const { kind, token, isCertain, claim } = fault
      if (kind !== 'absent' && kind !== 'changed') return turnsMeaning(fault, isStatement)
      if (kind === 'changed' && token.kind === 'word')
        return isCertain && isStatement && (lacks.has(token) || !asked.includes(token))
      if (!lacks.has(token)) return false
      if (token.kind !== 'name') return kind === 'changed' ? isCertain || isStatement : isStatement
      // A long answer often names its subject, where a passage on it has no need to.
      if (kind === 'absent' && asked.length > LONG_ANSWER) return false
      // Part of a name can stand for the whole.
      const at = claim.tokens.indexOf(token)
      const hasRest = [claim.tokens[at - 1], claim.tokens[at + 1]].some(
        (next) => next && /^\p{Lu}/u.test(next.text) && next.weight > 0 && !lacks.has(next),
      )
      return isStatement && isCertain && (kind === 'changed' || !hasRest)
    })
}

/** The fault of a response whose only number is not the only number of the expected answer, though of its kind. */
export function otherNumber({ checks, asked, lacking }: Holding, text: Passage, request: Passage): Fault | undefined {
  const isNumber = (token: Token): boolean => token.kind === 'number' && isValue(token) && !request.has(token)
  const [[token, ...more], [rival, ...others]] = [asked.filter(isNumber), text.tokens.filter(isNumber)]
  const claim = checks[0]?.claim
  if (!claim || !token || !rival || checks.length + more.length + others.length > 1 || !lacking.includes(token))
    return undefined
  const evidence = text.sentences.find(({ tokens }) => tokens.includes(rival))
  return isComparable(token, rival) ? { kind: 'changed', isCertain: true, claim, token, evidence, rival } : undefined
}

/** The words of an item that a text lacks, where the expected answer is a list such as "red, green and blue". */
export function lackingItem({ checks, lacking, isStatement }: Holding): Token[] | undefined {
  const tokens = checks[0]?.claim.tokens ?? []
  if (isStatement || !tokens.some(({ word }) => word.plain === 'and')) return undefined
  const items: Token[][] = [[]]
  for (const token of tokens) {
    if (token.word.plain === 'and' || token.text === ',') items.push([])
    else if (token.weight > LIGHT) items.at(-1)?.push(token)
  }
  return items.find((item) => item.length > 0 && item.every((token) => lacking.includes(token)))
}

/** The sentence in which a text names the expected answer only to rule it out, as "Sydney, not Canberra" does. */
export function rulingOut({ checks, asked }: Holding, text: Passage): Sentence | undefined {
  const [token] = asked
  if (!token || asked.length > 3 || checks.some(({ claim }) => claim.clauses.some(({ negations }) => negations.length)))
    return undefined
  const holders = text.placesOf(token).flatMap((place) => text.sentences[place] ?? [])
  const isDenied = ({ tokens }: Sentence): boolean =>
    tokens.every((other, at) => !isSame(other, token) || tokens[at - 1]?.word.plain === 'not')
  return holders.every(isDenied) ? holders[0] : undefined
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
