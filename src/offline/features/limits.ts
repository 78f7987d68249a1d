// Signs that a loosely worded claim drops or adds a limit. `brokenLimit` decides a verdict, and the rough ones are weighed.

import { phrasesOf } from '../compare/cells.ts'
import type { Check } from '../compare/check.ts'
import { AUXILIARIES } from '../lexicon/grammar.ts'
import type { Clause } from '../text/clauses.ts'
import type { Passage, Sentence, Span } from '../text/passage.ts'
import { isTelling, type Token } from '../text/tokens.ts'
import { isItem } from './additions.ts'

/** Ways to rule something out, or to set a condition, with no denial. */
const RULES_OUT =
  /\b(?:only|unless|if|sorry|afraid|sadly|unfortunately|outside|separately|extra|stopp\w+|closed?|block\w*|waived?|optional|-free|out of)\b/i

const denies = ({ negations }: Sentence | Clause): boolean => negations.some(({ isPrefix }) => !isPrefix)
const restricts = (sentence: Sentence): boolean => denies(sentence) || RULES_OUT.test(sentence.text)

/** Whether a context has a word in this sentence alone. */
const isOnlyIn = (token: Token, sentence: Sentence, context: Passage): boolean =>
  context.placesOf(token).every((place) => context.sentences[place] === sentence)

/** Whether a claim speaks freely of a thing that the context names only to rule it out. */
export function affirmsDenied({ claim, near }: Check, context: Passage): boolean {
  if (restricts(claim)) return false
  return near.some(
    (sentence) =>
      !sentence.isEntry &&
      sentence.clauses.some(
        (clause) =>
          denies(clause) &&
          clause.tokens.some(
            (token) =>
              isTelling(token) &&
              !token.quantity &&
              claim.has(token) &&
              isOnlyIn(token, sentence, context) &&
              sentence.clauses.every((other) => other === clause || !other.span.has(token)),
          ),
      ),
  )
}

/** The things that a sentence flatly rules out as its subject: "tyres" and "glass" in "Tyres and glass are excluded". */
function ruledOut(sentence: Sentence): Token[][] {
  const { tokens, text, isEntry, clauses } = sentence
  const verb = tokens.findIndex(({ word }) => AUXILIARIES.has(word.plain))
  const isFlat = !/\b(?:except\w*|unless|if|until|after|before|without|but|for)\b/i.test(text)
  if (isEntry || verb < 0 || clauses.length > 1 || !isFlat || !denies(sentence)) return []
  const things: Token[][] = [[]]
  for (const token of tokens.slice(0, verb)) {
    if (/^(?:and|or|,)$/.test(token.word.plain)) things.push([])
    else if (isTelling(token)) things.at(-1)?.push(token)
  }
  return things.filter((thing) => thing.length > 0)
}

/** The context's sentence that rules out a thing which a claim allows, or lists among the things that are allowed. */
function barredBy({ claim, near, missing }: Check, context: Passage, isFree: boolean): Sentence | undefined {
  // "Leave your drone at home" names the thing too, but does not allow it.
  const allows = claim.tokens.some(({ word }) => word.enables || /^(?:yes|can|may|fine)$/.test(word.plain))
  if (!allows || restricts(claim)) return undefined
  const phrases = phrasesOf(claim)
  return near.find((sentence) => {
    // What is not provided can still be brought.
    const isBrought =
      /\b(?:provided|included|supplied)\b/.test(sentence.text) &&
      /\b(?:bring|pack|own|buy|hire|add)\b/i.test(claim.text)
    if (isBrought || !sentence.negations.some(({ scope }) => scope.some((token) => claim.has(token)))) return false
    return ruledOut(sentence).some((thing) => {
      const names = (span: Span): boolean => thing.every(({ word }) => span.hasAny([word.stem]))
      // The item is the thing alone, and what comes before it is from another sentence.
      const isListed = (item: Span, at: number): boolean =>
        names(item) &&
        isItem(item.tokens) &&
        !item.tokens.some((token) => isTelling(token) && missing.includes(token)) &&
        phrases[at - 1]?.tokens.some((token) => isTelling(token) && !sentence.has(token) && context.has(token)) === true
      return (
        names(claim) && thing.some((token) => isOnlyIn(token, sentence, context)) && (isFree || phrases.some(isListed))
      )
    })
  })
}

/** A limit on who or what, unlike the "only" of "takes only a minute". */
const LIMITS_WHO = /^only\b|\bonly(?: (?:to|for|on|with|if)\b|\W*$)|\b(?:unless|except)\b/i

/** The context's sentence that sets a limit which a claim lifts: "any member" for "only owners". */
function liftedLimit(check: Check, context: Passage): Sentence | undefined {
  const { claim, near } = check
  // "Anyone with a pass" sets a limit of its own.
  if (!generalizes(check) || /\b(?:any|every)(?:one|body) (?:with|who|on|in|over|aged)\b/i.test(claim.text))
    return undefined
  if (affirmsDenied(check, context)) return near.find(restricts)
  const [best] = near
  if (!best || best.isEntry || !LIMITS_WHO.test(best.text)) return undefined
  const at = best.tokens.findIndex(({ word }) => /^(?:only|unless|except)$/.test(word.plain))
  // The limit follows that word, or comes before an "only" at the end.
  const limit = best.tokens.slice(at).find(isTelling) ?? best.tokens.filter(isTelling).at(-2)
  return limit && !claim.has(limit) ? best : undefined
}

/** A claim of a short answer, and the context's sentence that it plainly goes against. */
export function brokenLimit(checks: Check[], context: Passage, saysNo: boolean): [Sentence, Sentence] | undefined {
  const isFree = !saysNo && !checks.some(({ claim }) => restricts(claim))
  for (const check of checks) {
    const evidence = barredBy(check, context, isFree) ?? (isFree ? liftedLimit(check, context) : undefined)
    if (evidence) return [check.claim, evidence]
  }
  return undefined
}

const UNIVERSAL =
  /\b(?:anyone|anybody|everyone|everybody|always|whatever|wherever|whichever|regardless|no matter|including|(?:for|on|to|with) (?:all|any|every)(?! (?:of|time|day but)))\b|^(?:\w+[,!] )?(?:any|all|every) (?!of|\w*day)/i

/** Whether a claim says "everyone" or "whatever" where the context near it does not. */
export function generalizes({ claim, near }: Check): boolean {
  const isGeneral = ({ text }: Sentence): boolean =>
    /\b(?:all|any\w*|every\w*|always|regardless|each|including)\b/i.test(text)
  return near.length > 0 && UNIVERSAL.test(claim.text) && !near.slice(0, 1).some(isGeneral)
}

const ADMITS =
  /n't|\b(?:not?|cannot|unable|fail\w*|error|sorry|afraid|unfortunately|problem|issue|wrong|declined|rejected|denied|cancel\w*|called off|turned down|expired|invalid|again)\b/i

/** Whether the one record of a context reports a failure, of which a response says nothing. */
export function ignoresFailure(response: string, { lines }: Passage): boolean {
  const [line, ...others] = lines.filter(({ entry }) => entry.key === '')
  const fails = line?.cells.some(({ field: { key, value } }) =>
    /status$/i.test(key)
      ? /^(?:cancell?ed|failed|declined|rejected|denied)$/i.test(String(value))
      : /^(?:success|ok)$/i.test(key) && value === false,
  )
  return fails === true && others.length === 0 && !ADMITS.test(response)
}
