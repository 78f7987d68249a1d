// Signs that a loosely worded claim drops or adds a limit. Most are too rough to decide a verdict, and are weighed.
import type { Check } from '../compare/check.ts'
import { AUXILIARIES } from '../lexicon/grammar.ts'
import type { Clause } from '../text/clauses.ts'
import type { Passage, Sentence } from '../text/passage.ts'
import { isTelling, type Token } from '../text/tokens.ts'

/** Ways to rule something out, or to set a condition, with no denial. */
const RULES_OUT =
  /\b(?:only|unless|if|sorry|afraid|sadly|unfortunately|outside|separately|extra|stopp\w+|closed?|block\w*|waived?|optional|-free|out of)\b/i

const denies = ({ negations }: Sentence): boolean => negations.some(({ isPrefix }) => !isPrefix)
const restricts = (sentence: Sentence): boolean => denies(sentence) || RULES_OUT.test(sentence.text)

/** Whether a claim speaks freely of a thing that the context names only to rule it out. */
export function affirmsDenied({ claim, near }: Check, context: Passage): boolean {
  if (restricts(claim)) return false
  const isOnlyIn = (token: Token, sentence: Sentence): boolean =>
    context.placesOf(token).every((place) => context.sentences[place] === sentence)
  return near.some(
    (sentence) =>
      !sentence.isEntry &&
      sentence.clauses.some(
        (clause) =>
          clause.negations.some(({ isPrefix }) => !isPrefix) &&
          clause.tokens.some(
            (token) =>
              isTelling(token) &&
              !token.quantity &&
              claim.has(token) &&
              isOnlyIn(token, sentence) &&
              sentence.clauses.every((other) => other === clause || !other.span.has(token)),
          ),
      ),
  )
}

/** The things that a clause rules out as its subject: "tyres" and "glass" in "Tyres and glass are excluded". */
function ruledOut({ tokens, negations }: Clause): Token[][] {
  const verb = tokens.findIndex(({ word }) => AUXILIARIES.has(word.plain))
  const isBarred = negations.some(
    ({ isPrefix, scope }) => !isPrefix && tokens.slice(0, verb).some((token) => scope.includes(token)),
  )
  if (verb < 0 || !isBarred) return []
  const things: Token[][] = [[]]
  for (const token of tokens.slice(0, verb)) {
    if (/^(?:and|or|,)$/.test(token.word.plain)) things.push([])
    else if (isTelling(token)) things.at(-1)?.push(token)
  }
  return things.filter((thing) => thing.length > 0)
}

/** The context's sentence that flatly rules out a thing which a response allows with no denial or condition at all. */
export function barredBy(checks: Check[], context: Passage): { claim: Sentence; evidence: Sentence } | undefined {
  if (checks.some(({ claim }) => restricts(claim))) return undefined
  for (const { claim, near } of checks) {
    // "Leave your drone at home" names the thing too, but does not allow it.
    if (!claim.tokens.some(({ word }) => word.enables || /^(?:yes|can|may|fine)$/.test(word.plain))) continue
    const evidence = near.find((sentence) => {
      if (sentence.isEntry || /\b(?:except\w*|unless|if|until|after|before|without|but|for)\b/i.test(sentence.text))
        return false
      const isOnlyHere = (token: Token): boolean =>
        context.placesOf(token).every((place) => context.sentences[place] === sentence)
      const isNamed = (thing: Token[]): boolean =>
        thing.every(({ word }) => claim.hasAny([word.stem])) && thing.some(isOnlyHere)
      return sentence.clauses.length === 1 && sentence.clauses.flatMap(ruledOut).some(isNamed)
    })
    if (evidence) return { claim, evidence }
  }
  return undefined
}

const UNIVERSAL =
  /\b(?:anyone|anybody|everyone|everybody|always|whatever|wherever|whichever|regardless|no matter|including|(?:for|on|to) (?:all|any)(?! (?:of|time|day but)))\b|^(?:\w+[,!] )?(?:any|all|every) (?!of|\w*day)/i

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
