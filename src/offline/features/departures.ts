// The ways in which one claim departs from its context.
import type { Check } from '../compare/check.ts'
import { FIRST_PERSON, OPINION_WORDS } from '../lexicon/grammar.ts'
import { type Passage, type Sentence, shareOf, weightOf } from '../text/passage.ts'
import { isTelling, type Token } from '../text/tokens.ts'
import { COMMON, LIGHT } from '../text/words.ts'

/** The weight of the longest stretch of a claim in which the context has no word. */
export function longestGap({ claim, missing }: Check): number {
  let [longest, gap] = [0, 0]
  for (const token of claim.tokens) {
    if (missing.includes(token)) gap += token.weight
    else if (isTelling(token)) gap = 0
    longest = Math.max(longest, gap)
  }
  return longest
}

/** The most words in a row, small ones too, that the context lacks. */
export function longestRun({ claim, missing }: Check, context: Passage): number {
  let [longest, run] = [0, 0]
  for (const token of claim.tokens) {
    const isNew = token.weight > 0 ? missing.includes(token) : !context.has(token)
    if (token.kind === 'mark') continue
    run = isNew ? run + 1 : 0
    longest = Math.max(longest, run)
  }
  return longest
}

/** How many of a claim's words, small ones too, the context lacks. */
export function newWords({ claim, missing }: Check, context: Passage): number {
  const isNewSmallWord = (token: Token): boolean => token.weight === 0 && token.kind !== 'mark' && !context.has(token)
  return missing.length + claim.tokens.filter(isNewSmallWord).length
}

/** Whether a claim says "I" where the context does not. */
export function speaksOfSelf({ claim }: Check, context: Passage): boolean {
  return claim.tokens.some((token) => FIRST_PERSON.has(token.word.plain) && !context.has(token))
}

/** Whether a claim passes a judgement of its own. An opening "Great," is a courtesy, and "good for a day" a fact. */
export function opines({ claim }: Check, context: Passage): boolean {
  const { tokens } = claim
  return tokens.some(
    (token, at) =>
      at > 0 && OPINION_WORDS.has(token.word.plain) && tokens[at + 1]?.word.plain !== 'for' && !context.has(token),
  )
}

/** The share of a claim that its nearest sentence in the context lacks, damped as `novelty` is. */
export function mismatch({ claim, missing, near: [best] }: Check, context: Passage): number {
  const isElsewhere = (token: Token): boolean =>
    !best?.has(token) && !best?.antecedent?.has(token) && context.has(token) && !missing.includes(token)
  return (weightOf(missing) + weightOf(claim.tokens, isElsewhere)) / (weightOf(claim.tokens) + 1)
}

/** Whether no one sentence of the context holds much of a claim. Under half is allowed, for a claim that joins two. */
export function isUnanchored({ claim, near: [best] }: Check): boolean {
  return !best || shareOf(claim.tokens, (token) => best.has(token)) < 0.4
}

/** The share of a claim that the context lacks, damped so that one odd word does not sink a short claim. */
export const novelty = ({ claim, missing }: Check): number => weightOf(missing) / (weightOf(claim.tokens) + 1)

/** A sentence of the context in other words: it keeps two thirds, and adds one everyday word at most and no remark. */
export function isRestated(check: Check, context: Passage): boolean {
  if (speaksOfSelf(check, context) || opines(check, context) || longestRun(check, context) > 3) return false
  const {
    claim,
    missing,
    near: [best],
  } = check
  const added = weightOf(missing, isTelling)
  const kept = weightOf(claim.tokens, (token) =>
    token.quantity ? !missing.includes(token) : (best?.has(token) ?? false),
  )
  return added <= COMMON && weightOf(missing) <= 1 && kept >= 0.65 * weightOf(claim.tokens)
}

/** Words that set a limit or a condition, which a claim must neither drop nor add if it is to say the same. */
const LIMITS =
  /^(?:if|unless|only|except|provided|when|all|any|every\w*|always|over|under|above|below|before|after|following|up_to|at_least|per)$/

/** Whether a claim leaves out a sentence's condition, its doubt, or how a time stands to something that it keeps. */
function dropsLimit(claim: Sentence, { tokens, text }: Sentence): boolean {
  const isOpen = /\b(?:(?:may|might|could) be|might|next (?:week|month|year)|soon)\b/i
  if (isOpen.test(text) && !isOpen.test(claim.text) && !/\b(?:can|may|could)\b/i.test(claim.text)) return true
  return tokens.some((token, at) => {
    if (claim.has(token)) return false
    const next = tokens[at + 1]
    if (/^(?:before|after)$/.test(token.word.plain)) return next !== undefined && isTelling(next) && claim.has(next)
    return /^(?:if|unless|only|except|over|under)$/.test(token.word.plain)
  })
}

/** A sentence of the context with words left out, reordered or inflected: it adds nothing and drops no limit. */
export function isPlainlyThere({ claim, near }: Check): boolean {
  const denials = claim.negations.length
  return near.some((sentence) => {
    const isThere = (token: Token): boolean =>
      token.quantity
        ? sentence.hasQuantity(token.quantity)
        : sentence.has(token) || sentence.antecedent?.has(token) === true
    const isSlight = (token: Token, at: number): boolean =>
      token.weight <= LIGHT && !LIMITS.test(token.word.plain) && claim.tokens[at - 1]?.word.plain !== 'per'
    if (!claim.tokens.every((token, at) => isSlight(token, at) || isThere(token))) return false
    if (sentence.isEntry) return denials === 0 || /\bno\b|: 0\b/.test(sentence.text)
    const own = sentence.clauses.filter(({ tokens }) => tokens.some((token) => isTelling(token) && claim.has(token)))
    return !dropsLimit(claim, sentence) && denials === own.reduce((sum, { negations }) => sum + negations.length, 0)
  })
}
