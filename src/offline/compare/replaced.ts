import { AUXILIARIES } from '../lexicon/grammar.ts'
import { setOf } from '../lexicon/list.ts'
import type { Passage, Sentence } from '../text/passage.ts'
import { isTelling, type Token } from '../text/tokens.ts'
import { COMMON } from '../text/words.ts'
import type { Fault } from './fault.ts'
import { isSame } from './values.ts'

const BEFORE_A_THING = setOf('a an the our your their of for in on at by with from and or is are was were')

/** In a claim of no more words than this, "the" and a noun has nothing earlier to refer to. */
const SHORT_CLAIM = 5

/** "Unlimited" stands where a number would. */
const liftsLimit = ({ word }: Token): boolean => /^(?:unlimited|infinite|uncapped)$/.test(word.plain)

/** Whether a word names a thing or a quality. A verb has too many unlisted synonyms for its change to prove anything. */
function namesThing(token: Token, { tokens }: Sentence): boolean {
  const at = tokens.indexOf(token)
  if (/..(?:ed|ly)$/.test(token.word.plain) || (at > 0 && /(?:ing|en)$/.test(token.word.plain))) return false
  const [before, after] = [tokens[at - 1]?.word.plain ?? '', tokens[at + 1]?.word.plain ?? '']
  if (at === 0) return tokens[1] !== undefined && tokens[1].kind !== 'mark' && !/^(?:a|an|the|your|it)$/.test(after)
  return BEFORE_A_THING.has(before) || AUXILIARIES.has(after)
}

/** Whether a source has two words side by side, as it has the parts of one name. */
function standTogether(token: Token, other: Token, source: Passage): boolean {
  return source
    .placesOf(token)
    .some((place) =>
      source.sentences[place]?.tokens.some(
        (own, at, tokens) =>
          isSame(own, token) && [tokens[at - 1], tokens[at + 1]].some((next) => next && isSame(next, other)),
      ),
    )
}

/**
 * Finds the one word by which a claim differs from a sentence that it otherwise copies: "flour" made "sugar", or a
 * name that no capital gives away. `missing` are the claim's words that the source has nowhere.
 */
export function replacedWord(
  claim: Sentence,
  evidence: Sentence,
  missing: readonly Token[],
  source: Passage,
): Fault | undefined {
  const words = claim.tokens.filter(({ weight }) => weight > 0)
  const [token, ...others] = words.filter((word) => !evidence.has(word) && !evidence.antecedent?.has(word))
  if (token?.kind !== 'word' || others.length > 0 || !isTelling(token)) return undefined
  // A word that the source has elsewhere counts only as a subject that is given another's predicate.
  const isBorrowed = !missing.includes(token)
  if (isBorrowed && token !== claim.tokens[0]) return undefined
  if (words.filter(isTelling).length < 2 || words.length < 3 || !(namesThing(token, claim) || liftsLimit(token)))
    return undefined
  const at = claim.tokens.indexOf(token)
  const fills = (place: number, step: 1 | -1): boolean => {
    const [ours, theirs] = [claim.tokens[at + step], evidence.tokens[place + step]]
    return ours && theirs ? isSame(ours, theirs) : !ours && (step === 1 || !theirs)
  }
  const rival = evidence.tokens.find((other, place) => {
    if (other.quantity) return liftsLimit(token) && fills(place, 1)
    if (!isTelling(other) || claim.has(other)) return false
    if (isBorrowed) return other.kind === 'word' && fills(place, -1) && fills(place, 1)
    // A name may run over several words, or follow a title.
    if (other.kind === 'name' && at === 0) return token.weight > COMMON && fills(place, 1)
    return fills(place, -1) && fills(place, 1)
  })
  if (!rival || rival.word.plain.slice(0, 4) === token.word.plain.slice(0, 4)) return undefined
  if (isBorrowed && standTogether(token, rival, source)) return undefined
  // "The company" may well stand for "Halden", and in a long sentence "the musician" for "the singer".
  const mayRefer = claim.tokens[at - 1]?.word.plain === 'the' && words.length > SHORT_CLAIM
  const isCertain = rival.kind === 'name' ? token.weight > COMMON && token.word.keys.length === 1 : !mayRefer
  return { kind: 'changed', isCertain, claim, token, evidence, rival }
}
