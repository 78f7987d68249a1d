import { AUXILIARIES } from '../lexicon/grammar.ts'
import type { Sentence } from '../text/passage.ts'
import { isTelling, type Token } from '../text/tokens.ts'
import type { Fault } from './fault.ts'
import { isSame } from './values.ts'

/** A longer claim is seldom one statement, and the cap bounds the search for a pair. */
const MOST_WORDS = 10

/** Each telling word with the word before it, which shows its role. Items of a list and the sides of an "is" have none. */
function rolesIn({ tokens }: Sentence): { token: Token; after: string }[] {
  const words = tokens.filter(({ word }) => !/^(?:an?|the)$/.test(word.plain))
  return words.flatMap((token, at) => {
    const before = words[at - 1]
    const after = before?.word.stem ?? ''
    const hasNone = before?.kind === 'mark' || after === 'and' || after === 'or' || AUXILIARIES.has(after)
    return isTelling(token) && !hasNone ? [{ token, after }] : []
  })
}

/** Finds two words that have changed places: "Anna reports to Ben" from "Ben reports to Anna". */
export function swappedRoles(claim: Sentence, evidence: Sentence): Fault | undefined {
  if (claim.tokens.filter(isTelling).length > MOST_WORDS) return undefined
  const theirs = rolesIn(evidence)
  const holder = (token: Token, after: string) =>
    theirs.find((role) => role.after === after && isSame(role.token, token))
  const moved = rolesIn(claim).filter(({ token, after }) => evidence.has(token) && !holder(token, after))
  for (const first of moved) {
    for (const second of moved) {
      const rival = holder(second.token, first.after)?.token
      if (!rival || !holder(first.token, second.after)) continue
      // "Anna married Ben" holds both ways, and so does a return trip.
      const isCertain =
        first.after === 'from' && second.after === 'to' && !/\b(?:back|return|both)\b/i.test(claim.text + evidence.text)
      return { kind: 'swapped', isCertain, claim, token: first.token, evidence, rival }
    }
  }
  return undefined
}
