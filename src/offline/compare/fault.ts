import type { Sentence } from '../text/passage.ts'
import type { Token } from '../text/tokens.ts'

/** A place where a claim and its source cannot both be right, or where the claim has a value out of nowhere. */
export interface Fault {
  kind: 'absent' | 'changed' | 'misplaced' | 'swapped' | 'negation' | 'opposite' | 'flag' | 'operator'
  /** It decides the verdict by itself. Other faults are only weighed. */
  isCertain: boolean
  claim: Sentence
  /** The claim's word at fault. */
  token: Token
  /** The source's sentence on the same matter, and what it has in that word's place. */
  evidence?: Sentence | undefined
  rival?: Token | undefined
  /** It decides, though the claim may be right for a reason that words do not show. */
  isGuess?: boolean | undefined
}

/** Among more claims than this, some loosely worded one tends to look turned or mixed up by chance. */
export const FEW_CLAIMS = 4

/** Whether a fault that decides a verdict is also evidence to point at, in a text of this many claims. */
export function isSure({ kind, claim, token, rival, evidence, isGuess }: Fault, claims: number): boolean {
  if (isGuess) return false
  // "Not yet" may agree with a text that says when, and "no fee" with a fee of 0.
  const mayAgree =
    /\b(?:yet|for now)\b|n't \w+ for \d/.test(claim.text) || evidence?.quantities.some(({ value }) => value === 0)
  if (kind === 'negation' && mayAgree && claim.negations.length > 0) return false
  // One everyday word for another may be a synonym that no list has.
  if (kind === 'changed' && token.kind === 'word' && rival?.kind === 'word' && !evidence?.isEntry) return false
  return (
    claims <= FEW_CLAIMS ||
    kind === 'absent' ||
    kind === 'operator' ||
    evidence?.isEntry === true ||
    (kind === 'changed' && token.kind !== 'name')
  )
}
