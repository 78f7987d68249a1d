// Signs that a loosely worded claim drops or adds a limit. Each is too rough to decide a verdict, and is weighed.
import type { Check } from '../compare/check.ts'
import type { Passage, Sentence } from '../text/passage.ts'
import type { Token } from '../text/tokens.ts'
import { LIGHT } from '../text/words.ts'

/** Ways to rule something out, or to set a condition, with no denial. */
const RULES_OUT =
  /\b(?:only|unless|if|sorry|afraid|sadly|unfortunately|outside|separately|extra|stopp\w+|closed?|block\w*|waived?|optional|-free|out of)\b/i

const isTelling = ({ weight }: Token): boolean => weight > LIGHT
const denies = ({ clauses }: Sentence): boolean =>
  clauses.some(({ negations }) => negations.some(({ isPrefix }) => !isPrefix))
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

const UNIVERSAL =
  /\b(?:anyone|anybody|everyone|everybody|always|whatever|wherever|whichever|regardless|no matter|including|(?:for|on|to) (?:all|any)(?! (?:of|time|day but)))\b|^(?:\w+[,!] )?(?:any|all|every) (?!of|\w*day)/i

/** Whether a claim says "everyone" or "whatever" where the context near it does not. */
export function generalizes({ claim, near }: Check): boolean {
  const isGeneral = ({ text }: Sentence): boolean =>
    /\b(?:all|any\w*|every\w*|always|regardless|each|including)\b/i.test(text)
  return near.length > 0 && UNIVERSAL.test(claim.text) && !near.slice(0, 1).some(isGeneral)
}

const ADMITS =
  /n't|\b(?:not?|cannot|unable|fail\w*|error|sorry|afraid|unfortunately|problem|issue|wrong|declined|expired|invalid|again)\b/i

/** Whether the one record of a context reports a failure, of which a response says nothing. */
export function ignoresFailure(response: string, { lines }: Passage): boolean {
  const [line, ...others] = lines.filter(({ entry }) => entry.key === '')
  const fails = line?.cells.some(({ field: { key, value } }) => /^(?:success|ok)$/i.test(key) && value === false)
  return fails === true && others.length === 0 && !ADMITS.test(response)
}
