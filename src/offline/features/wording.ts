// What groundedness weighs where no rule decides: how far a response's wording strays from its context's.
import type { Row } from '../../rows/row.ts'
import type { Check } from '../compare/check.ts'
import { type Passage, weightOf } from '../text/passage.ts'
import {
  isUnanchored,
  longestGap,
  longestRun,
  mismatch,
  newWords,
  novelty,
  opines,
  speaksOfSelf,
} from './departures.ts'
import { affirmsDenied, generalizes } from './limits.ts'

/** A chatbot's answer has at most this many claims. A longer response is a summary or an essay. */
export const SHORT_RESPONSE = 6

/** A context of less weight than this is a passage or two. */
const SHORT_CONTEXT = 100

/**
 * Whether a response advises a customer, and does not retell its source. Advice is worded afresh, so new everyday
 * words say nothing against it. In a summary or a chat about a text, they are the best sign of a claim from nowhere.
 */
export function isAdvice({ request }: Row, checks: Check[], context: Passage): boolean {
  if (checks.length > SHORT_RESPONSE) return false
  const isShort = weightOf(context.tokens) < SHORT_CONTEXT
  if (context.lines.length > 0 && isShort) return true
  const says = (words: RegExp): boolean =>
    checks.some(({ claim }) => claim.tokens.some(({ word }) => words.test(word.plain)))
  // A customer asks in a line or two. A longer turn is conversation.
  const asks = request.length < 120 && /^$|\?\s*$|^My /.test(request)
  if (!asks || says(/^(?:i|me|my)$/)) return false
  const isOwnCase = /\b(?:can|do|should|will|am|have|did|would|if|when|before) I\b|\bmy\b/i.test(request)
  return says(/^(?:we|our)$/) || Number(isShort) + Number(isOwnCase) + Number(says(/^your?$/)) >= 2
}

/** A context of this weight, about a page, has most small words by chance. */
const LONG_CONTEXT = 400

/** Measures a response's claims. `advises` is what `isAdvice` says of them. */
export function measureWording(checks: Check[], context: Passage, advises: boolean) {
  type Measure = (check: Check, context: Passage) => number | boolean
  const sum = (of: Measure): number => checks.reduce((total, check) => total + Number(of(check, context)), 0)
  const most = (of: Measure): number => checks.reduce((top, check) => Math.max(top, Number(of(check, context))), 0)
  const retold = (of: () => number): number => (advises ? 0 : of())
  const missingShare = sum(({ missing }) => weightOf(missing)) / (sum(({ claim }) => weightOf(claim.tokens)) + 1)
  const brevity = 1 - Math.log1p(Math.min(weightOf(context.tokens), LONG_CONTEXT)) / Math.log1p(LONG_CONTEXT)
  const gap = retold(() => Math.log1p(most(longestGap)))
  const last = checks.at(-1)
  return {
    isAdvice: Number(advises),
    // Prose cannot be written from a record without words of its own.
    fromRecord: retold(() => Number(context.lines.length > 0)),
    affirmsDenied: advises ? most(affirmsDenied) : 0,
    generalizes: advises ? most(generalizes) : 0,
    worstMatch: retold(() => most(mismatch)),
    unanchoredShare: retold(() => sum(isUnanchored) / checks.length),
    longestGap: gap,
    // A gap stands out in a text that otherwise copies. One that is a third new has gaps of weight 2 by its style.
    longestGapAboveRest: Math.max(0, gap - missingShare * 3),
    // Writers tend to end on a conclusion of their own.
    lastClaimAboveRest: retold(() => Math.max(0, (last ? novelty(last) : 0) - missingShare)),
    longestRun: retold(() => Math.log1p(most(longestRun)) * brevity),
    newWording: retold(() => (sum(newWords) / sum(({ claim }) => claim.tokens.length)) * brevity),
    speaksOfSelf: retold(() => most(speaksOfSelf) * brevity),
    opines: retold(() => most(opines) * brevity),
    // A third doubt says no more than the second.
    doubtfulValues: Math.min(
      2,
      sum(({ faults }) => faults.filter(({ kind }) => kind !== 'negation' && kind !== 'opposite').length),
    ),
    // A number that has passed its check is a sign of close reading. The cap keeps a table from outweighing all else.
    numbers: Math.log1p(
      Math.min(
        30,
        sum(({ claim }) => claim.quantities.length),
      ),
    ),
  }
}

/** What groundedness weighs. */
export type SupportFeature = keyof ReturnType<typeof measureWording>
