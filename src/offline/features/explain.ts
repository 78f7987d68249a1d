// What can be said of a text that is compared with an expected answer, and how surely.
import { type Fault, isSure } from '../compare/fault.ts'
import { yesNoQuestion } from '../compare/stance.ts'
import { isSame, isValue } from '../compare/values.ts'
import { CURRENCIES } from '../lexicon/units.ts'
import type { Statement } from '../text/claims.ts'
import { type Passage, weightOf } from '../text/passage.ts'
import { isTelling, type Token } from '../text/tokens.ts'
import { LIGHT } from '../text/words.ts'
import { type Finding, guess, quote } from '../verdict.ts'
import type { Holding } from './reference.ts'

/** Says how a text, named by `what`, differs from the expected answer. */
function explainFault({ kind, claim, token, rival, evidence }: Fault, what: string): string {
  const expected = `Expected ${quote(claim.text)}`
  if (!evidence) return `${expected} but the ${what} lacks ${quote(token.text)}.`
  if (kind === 'flag') return `${expected} but the ${what} has ${quote(evidence.text)}`
  if (kind === 'negation' || !rival)
    return `${expected} but the ${what} differs by a negation of ${quote(token.text)}: ${quote(evidence.text)}`
  return `${expected} but the ${what} says ${quote(rival.text)} in place of ${quote(token.text)}: ${quote(evidence.text)}`
}

/** What to say of a text, named by `what`, that no rule decides. */
export function describeHolding({ checks, lacking }: Holding, what: string, isPlain: boolean) {
  const [first] = checks
  const [word] = lacking.filter(isTelling).concat(lacking)
  const claim = checks.find((check) => word && check.claim.tokens.includes(word))?.claim
  const evidence = first?.near[0] ? `: ${quote(first.near[0].text)}` : '.'
  return {
    question: `the ${what} holds ${quote((claim ?? first?.claim)?.text ?? '')}`,
    proof: isPlain ? `The ${what} holds ${quote(first?.claim.text ?? '')}${evidence}` : undefined,
  }
}

/** Words that give an amount with no number in it. */
const AMOUNT =
  /\b(?:half|quarter|double|single|couple|pair|(?:minute|hour|day|night|week|month|year)(?:s|ly)?|daily|annual\w*)\b/i

/** Whether a decisive fault is evidence to point at. A text that has "monthly" may not lack "1 month". */
function isSureOf(fault: Fault, { tokens }: Passage): boolean {
  const { kind, token } = fault
  const isVague = kind === 'absent' && token.quantity && !CURRENCIES.has(token.quantity.unit?.dimension ?? '')
  return isSure(fault, 1) && !(isVague && tokens.some(({ text, quantity }) => !quantity && AMOUNT.test(text)))
}

/** Whether a response may be giving the expected words for something else: beside a rival, with no "only", or under a denial. */
export function isAmbiguous({ checks, asked }: Holding, request: Passage): boolean {
  return checks.some(({ claim, near: [best] }) => {
    if (!best) return false
    const isRival = (other: Token): boolean =>
      other.quantity !== undefined &&
      !claim.has(other) &&
      !request.has(other) &&
      claim.tokens.some(
        (token) =>
          token.quantity?.unit &&
          other.quantity?.unit?.dimension === token.quantity.unit.dimension &&
          !isSame(token, other),
      )
    const isDenied = best.clauses.some(
      ({ negations, span }) =>
        negations.length > 0 && asked.slice(0, FEW_WORDS).some((token) => isTelling(token) && span.has(token)),
    )
    // "Many say Sydney, but it is Canberra" gives another name the last word.
    const turn = best.tokens.findIndex(({ word }) => word.plain === 'but')
    const rest = turn < 0 ? [] : best.tokens.slice(turn)
    const isOverruled =
      !rest.some((token) => asked.slice(0, FEW_WORDS).some((word) => isSame(word, token))) &&
      rest.some((token) => token.kind === 'name' && !request.has(token))
    const isWidened =
      /\bonly\b/i.test(claim.text) &&
      /\b(?:any|all|also|both|along with|as well)\b/i.test(best.text) &&
      !/\bonly\b/i.test(best.text)
    return isOverruled || isWidened || best.tokens.some(isRival) || (isDenied && claim.negations.length === 0)
  })
}

/** An answer's gist is in its first words, and the cap keeps the check linear. */
const FEW_WORDS = 12

/** Whether a text has all that an expected answer says: every value as it is, and every telling word or a synonym. */
export function isWhole({ checks, asked, lacking }: Holding, text: Passage, asksForValue = false): boolean {
  // To "How long?" or "When?", the value is the answer, and half of the words may differ. To another question, a third may.
  const hasValues =
    checks.length === 1 &&
    asked.some(({ quantity }) => quantity && (quantity.unit || asksForValue)) &&
    lacking.every(({ kind, word }) => kind === 'word' && word.shape === 'lower') &&
    weightOf(lacking) <= weightOf(asked) / (asksForValue ? 2 : 3)
  const isSlight = ({ weight, kind }: Token): boolean => weight <= LIGHT && kind === 'word'
  const hasNames = asked.every(
    ({ kind, word }) => kind !== 'name' || word.keys.length === 1 || text.hasAny([word.stem]),
  )
  const isDoubted = checks.some(({ faults }) =>
    faults.some(({ kind, token }) => (kind === 'changed' ? lacking.includes(token) : kind !== 'absent')),
  )
  return !isDoubted && hasNames && lacking.length < asked.length && (lacking.every(isSlight) || hasValues)
}

const CONDITION = /\b(?:if|unless|only|but|except|provided|until|as long as|when|once|after|before)\b/i

/** Whether all that follows a "yes" or "no", on both sides, only explains it: a key word is shared, and no value or condition differs. */
export function isOnlyExplained(
  { checks, asked, lacking }: Holding,
  { claims, answer }: Statement,
  request: Passage,
): boolean {
  const expected = checks.map(({ claim }) => claim)
  const isNew = (token: Token): boolean =>
    isValue(token) && !request.has(token) && !expected.some((claim) => claim.has(token))
  return (
    yesNoQuestion(request) !== undefined &&
    // After a "yes", the rest may say how or where, which is part of the answer.
    (answer === false || !expected.some(({ text }) => /\b(?:by|via|at|in|on|from|through|with|for)\b/i.test(text))) &&
    ![...expected, ...claims].some(({ text }) => CONDITION.test(text)) &&
    !lacking.some(isValue) &&
    asked.some((token) => isTelling(token) && !lacking.includes(token)) &&
    checks.every(({ faults }) => faults.length === 0) &&
    !claims.some(({ tokens }) => tokens.some(isNew))
  )
}

/** The finding for a fault that decides against a text, named by `what`. */
export function judgeFault(fault: Fault, text: Passage, what: string): Finding {
  if (!isSureOf(fault, text)) return guess(2, `the ${what} holds ${quote(fault.claim.text)}`)
  return { score: fault.evidence ? 1 : 2, rationale: explainFault(fault, what) }
}
