import { type Passage, type Sentence, Span, shareOf } from '../text/passage.ts'
import type { Token } from '../text/tokens.ts'
import { COMMON } from '../text/words.ts'
import { cellCheck } from './cells.ts'
import type { Fault } from './fault.ts'
import { flagCheck } from './flags.ts'
import { miscounted, misplacedSubject, misplacedValue } from './misplaced.ts'
import { changedOperator } from './operators.ts'
import { comparePolarity } from './polarity.ts'
import { replacedWord } from './replaced.ts'
import { swappedRoles } from './roles.ts'
import { statusCheck } from './status.ts'
import { mayBeWorkedOut } from './sums.ts'
import { countsSameThing, impliesValue, isValue, rivalOf, sharedNeighbours, statesValue } from './values.ts'

/** What a source says of one claim. */
export interface Check {
  claim: Sentence
  /** The source's sentences that are closest to the claim, best first. */
  near: Sentence[]
  /** The claim's words that are nowhere in the source, nor in the request. */
  missing: Token[]
  faults: Fault[]
}

/** A claim seldom draws on more sentences than this. */
const NEAREST = 3

/** A claim with more values than this is a table. They are looked for, but not traced to their places. */
const MOST_TRACED = 12

/** After this many faults in a table, its other values get no second look. */
const MOST_IMPLIED = 2

/** A value from the request loses only to a sentence that is the claim but for that value and one word in seven. */
const SAME_CLAIM = 0.85

const SUM = /\b(?:total|difference|altogether|making|comes to|works out)\b/i

/** The share of a claim's other words that a sentence holds. */
function fitAround(token: Token, claim: Sentence, sentence: Sentence): number {
  const others = claim.tokens.filter((other) => other !== token && other.weight > 0)
  return others.length === 0 ? 1 : shareOf(others, (other) => sentence.has(other))
}

/** A date has a weekday, which a writer may know, and "only on weekdays" speaks of the other days too. */
const impliesDay = ({ tokens }: Sentence): boolean =>
  tokens.some(({ kind, word }) => kind === 'month' || word.plain === 'only') &&
  !tokens.some(({ kind }) => kind === 'weekday')

/** The mark that ends a name, and the word after that mark. */
function afterName(token: Token, { tokens }: Sentence): Token[] {
  if (token.kind !== 'name' || token.word.shape === 'code') return []
  const rest = tokens.slice(tokens.indexOf(token))
  return rest.slice(rest.findIndex(({ kind, word }) => kind !== 'name' && word.plain !== 'of')).slice(0, 2)
}

/** The fault of a value that the source does not state, if it is one. */
function unstated(token: Token, claim: Sentence, near: readonly Sentence[], request: Span): Fault | undefined {
  // "Boston (BOS)" only spells out a code, which is checked itself, and "First Leg:" only heads a value.
  const [mark, code] = afterName(token, claim)
  if (mark?.text === '(' && code?.word.shape === 'acronym' && near.some((sentence) => sentence.has(code)))
    return undefined
  // "14 days, not 30" does not claim 30.
  const isDenied = /^(?:not|but|except)$/.test(claim.tokens[claim.tokens.indexOf(token) - 1]?.word.plain ?? '')
  // A unit already shows what a number is about. With none, what it counts or half of the claim's words must.
  const leastFit = token.quantity?.unit ? 0 : 0.5
  const evidence = near.find((sentence) => {
    // An entry has many bare numbers, and nearness does not tell which is meant.
    if (sentence.isEntry && token.kind === 'number' && !token.quantity?.unit) return false
    const other = rivalOf(token, claim, sentence)
    if (!other) return false
    const countsSame =
      token.quantity && isValue(token) && isValue(other) && countsSameThing(token, claim, other, sentence)
    return countsSame || fitAround(token, claim, sentence) >= leastFit
  })
  const rival = evidence && rivalOf(token, claim, evidence)
  const shared = evidence && rival ? sharedNeighbours(token, claim, rival, evidence) : 0
  const isInPlace = shared > 0
  const isAsked = request.tokens.length > 0 && request.has(token)
  if (isAsked && (isDenied || !evidence || !isInPlace || fitAround(token, claim, evidence) < SAME_CLAIM))
    return undefined
  // Up to a dozen, a writer counts the items of a list, and capitalises everyday words in a heading.
  const { quantity } = token
  const isCount = quantity && !quantity.unit && quantity.value <= 12 && Number.isInteger(quantity.value)
  const isLoose = token.kind === 'name' ? token.word.weight <= COMMON || token.text.length === 1 : isCount
  const isWorkedOut =
    token.kind === 'weekday'
      ? isDenied || near.some(impliesDay)
      : mayBeWorkedOut(token, claim, near, request, rival) || (!isInPlace && mark?.text === ':')
  const isCertain = !isWorkedOut && (!isLoose || shared >= (quantity || token.text.length === 1 ? 1 : 2))
  const hasRival = rival && (isInPlace || token.kind !== 'name')
  // A total may be the sum of more numbers than are tried, and a short form such as "2FA" may be spelled out anyhow.
  const isGuess = quantity
    ? SUM.test(claim.text) && !near.some(({ text }) => SUM.test(text))
    : token.word.shape === 'acronym' && !hasRival && token.text.length <= 3
  return hasRival
    ? { kind: 'changed', isCertain, claim, token, evidence, rival, isGuess }
    : { kind: 'absent', isCertain, claim, token, isGuess }
}

/** Checks a claim against a source. What the request says is known, but loses to a source that says otherwise. */
export function checkClaim(claim: Sentence, source: Passage, request: Span): Check {
  const copied = claim.text.endsWith('?') ? undefined : source.sentenceOf(claim.text)
  if (copied) return { claim, near: [copied], missing: [], faults: [] }
  const places = source.nearest(claim.tokens, NEAREST)
  const near = places.flatMap((place) => source.sentences[place] ?? [])
  const polarity = comparePolarity(
    claim,
    near.filter(({ isEntry }) => !isEntry),
  )
  const missing: Token[] = []
  const faults: (Fault | undefined)[] = []
  const values = claim.tokens.filter(isValue)
  const isTable = values.length > MOST_TRACED
  for (const token of claim.tokens) {
    if (token.weight === 0 || isValue(token) || source.has(token)) continue
    const fault = token.quantity && !isTable ? unstated(token, claim, near, request) : undefined
    if (fault?.rival && fault.evidence && countsSameThing(token, claim, fault.rival, fault.evidence)) faults.push(fault)
    if (!request.has(token) && !polarity.implied.includes(token)) missing.push(token)
  }
  // A short form, such as "ESA", shares no word with the sentence that spells it out.
  const candidates = near.length > 0 ? near : source.sentences.slice(0, NEAREST)
  for (const token of values) {
    const isStated = statesValue(token, source, candidates)
    if (isStated && (isTable || near[0]?.isEntry)) continue
    const fault = isStated
      ? (miscounted(token, claim, source, near) ?? misplacedValue(token, claim, source, places))
      : unstated(token, claim, isTable ? [] : near, request)
    const mayBeImplied = faults.length < (isTable ? MOST_IMPLIED : MOST_TRACED)
    if (!fault || (mayBeImplied && candidates.some((sentence) => impliesValue(token, claim, sentence)))) continue
    faults.push(fault)
    if (!isStated) missing.push(token)
  }
  const [best] = near
  if (best) faults.push(changedOperator(claim, best), swappedRoles(claim, best))
  if (best && !best.isEntry) faults.push(replacedWord(claim, best, missing, source), misplacedSubject(claim, best))
  return { claim, near, missing, faults: [...faults.filter((fault) => fault !== undefined), ...polarity.faults] }
}

/** Checks claims in turn, up to the first with a fault that settles the verdict. `known` needs no source. */
export function checkClaims(
  claims: readonly Sentence[],
  source: Passage,
  request: Span,
  settles: (fault: Fault) => boolean,
  known = request,
): Check[] {
  const checks: Check[] = []
  const text = new Span(source.lines.length > 0 ? claims.flatMap(({ tokens }) => tokens) : [])
  const recordChecks = source.lines.length > 0 ? [cellCheck(source, text), statusCheck(source), flagCheck(source)] : []
  for (const [at, claim] of claims.entries()) {
    const check = checkClaim(claim, source, known)
    for (const recordCheck of recordChecks) {
      const fault = recordCheck(claim, [...claims.slice(Math.max(0, at - 1), at), request])
      if (fault) check.faults.unshift(fault)
    }
    checks.push(check)
    if (check.faults.some(settles)) break
  }
  return checks
}
