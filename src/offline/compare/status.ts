// Checks sentences against the status of the one thing that a record is about.
import { wordsOf } from '../lexicon/list.ts'
import type { Cell } from '../records/cells.ts'
import type { Passage, Sentence, Span } from '../text/passage.ts'
import type { Token } from '../text/tokens.ts'
import { lookUp } from '../text/words.ts'
import { faultAt } from './cells.ts'
import type { Fault } from './fault.ts'
import { SUPPOSES } from './flags.ts'

/** The states of an order, a booking or a claim that a customer is told as done. */
const OUTCOMES = wordsOf('delivered cancelled canceled refunded approved rejected denied declined completed confirmed')
const UNFINISHED =
  /^(?:pending|processing|preparing|(?:in|under) review|on hold|in transit|shipped|delayed|waitlisted|awaiting|failed)\b/i

/** Finds "has been delivered" said of a record whose status is another. */
function otherStatus(status: Cell, { tokens }: Span, source: Passage): Token | undefined {
  const state = String(status.field.value).toLowerCase().replaceAll('_', ' ')
  if (!UNFINISHED.test(state) && !OUTCOMES.includes(state)) return undefined
  return tokens.find(({ word }, at) => {
    if (!OUTCOMES.includes(word.plain) || word.stem === lookUp(state).stem) return false
    if (!tokens.slice(Math.max(0, at - 2), at).some((before) => /^(?:been|was|were|is|are)$/.test(before.word.plain)))
      return false
    if (tokens[at - 1]?.word.plain === 'being') return false
    // "Declined" may be "rejected" in other words, but "delivered" is not "shipped".
    const isSynonym =
      !UNFINISHED.test(state) && /^(?:rej|de[nc]|canc)/.test(state) === /^(?:rej|de[nc]|canc)/.test(word.plain)
    return (
      !isSynonym &&
      !source.lines.some(({ cells }) => cells.some(({ field }) => field.key.toLowerCase().includes(word.plain)))
    )
  })
}

/** A source with more lines than this is a list of things, each with a status of its own. */
const ONE_THING = 8

/** Makes the check that a claim neither denies a record's status nor gives it another. */
export function statusCheck(source: Passage): (claim: Sentence) => Fault | undefined {
  const cells = source.lines.length > ONE_THING ? [] : source.lines.flatMap((line) => line.cells)
  const [status, ...others] = cells.filter(({ flag, field }) => flag === undefined && /status$/i.test(field.key))
  if (!status || others.length > 0) return () => undefined
  const state = status.tokens.length === 1 ? status.tokens[0]?.word.plain : undefined
  return (claim) => {
    for (const { tokens, negations, span } of claim.clauses) {
      const says = (words: RegExp): boolean => tokens.some(({ word }) => words.test(word.plain))
      const denied = negations.map(({ scope }) => scope[0]).find((head) => head?.word.plain === state)
      if (denied && !says(SUPPOSES)) return faultAt(status, 'flag', claim, denied)
      const isPlain = negations.length === 0 && !says(/^(?:if|once|when|until|after|as)$/)
      const outcome = isPlain ? otherStatus(status, span, source) : undefined
      if (outcome) return faultAt(status, 'changed', claim, outcome)
    }
    return undefined
  }
}
