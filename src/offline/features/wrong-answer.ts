// The rules that show by themselves that a text does not hold an expected answer.
import type { Fault } from '../compare/fault.ts'
import { isComparable, isSame, isValue } from '../compare/values.ts'
import type { Passage, Sentence } from '../text/passage.ts'
import { isTelling, type Token } from '../text/tokens.ts'
import { type Holding, turnsMeaning } from './reference.ts'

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

/** The one name that a text gives, where the expected answer is a name of which it has no part. */
export function otherName(
  { asked, lacking, isStatement }: Holding,
  text: Passage,
  request: Passage,
): Token[] | undefined {
  if (isStatement || lacking.length < asked.length || asked.some(({ word }) => word.shape === 'lower')) return undefined
  const names = text.tokens.filter((token) => token.kind === 'name' && !request.has(token))
  const [first] = names
  const isOne = first && text.tokens.indexOf(names.at(-1) as Token) - text.tokens.indexOf(first) < names.length
  // A short form, or another spelling, mostly keeps an initial.
  const isAlike = asked.some((own) => own.quantity || names.some(({ text: name }) => own.text.includes(name[0] ?? '')))
  return isOne && !isAlike ? names : undefined
}

/** The words of an item that a text lacks, where the expected answer is a list such as "red, green and blue". */
export function lackingItem({ checks, lacking, isStatement }: Holding): Token[] | undefined {
  const tokens = checks[0]?.claim.tokens ?? []
  if (isStatement || !tokens.some(({ word }) => word.plain === 'and')) return undefined
  const items: Token[][] = [[]]
  for (const token of tokens) {
    if (token.word.plain === 'and' || token.text === ',') items.push([])
    else if (isTelling(token)) items.at(-1)?.push(token)
  }
  return items.find((item) => item.length > 0 && item.every((token) => lacking.includes(token)))
}

/** The sentence in which a text names the expected answer only to rule it out, as "Sydney, not Canberra" does. */
export function rulingOut({ checks, asked }: Holding, text: Passage): Sentence | undefined {
  const [token] = asked
  if (!token || asked.length > 3 || checks.some(({ claim }) => claim.negations.length > 0)) return undefined
  const holders = text.placesOf(token).flatMap((place) => text.sentences[place] ?? [])
  const isDenied = ({ tokens }: Sentence): boolean =>
    tokens.every((other, at) => !isSame(other, token) || tokens[at - 1]?.word.plain === 'not')
  return holders.every(isDenied) ? holders[0] : undefined
}
