// Checks sentences against the fields of a record that say yes or no, or that give a status.
import { wordsOf } from '../lexicon/list.ts'
import type { Cell } from '../records/cells.ts'
import { type Passage, type Sentence, type Span, weightOf } from '../text/passage.ts'
import type { Token } from '../text/tokens.ts'
import { LIGHT, lookUp } from '../text/words.ts'
import { faultAt, Index, names } from './cells.ts'
import type { Fault } from './fault.ts'
import { isSame } from './values.ts'

/** A clause with one of these words speaks of what may be or will be, and a record only of what is. */
const SUPPOSES =
  /^(?:if|once|when|whether|until|unless|should|would|could|may|might|recommend|soon|back|expect\w*|await\w*|wait\w*|pending|need|to|before|after|only)$/

/** Ways to deny that have no "not". */
const DENIES = /\b(?:out of|sold out|yet to|no longer|off)\b/i

/** The words that a sentence must have to speak of a flag: "stock" for `in_stock`, "retry" for `retry_allowed`. */
function wordsOfFlag({ label }: Cell): Token[] {
  const words = label.filter(({ weight }) => weight > 0)
  const telling = words.filter(({ weight, word }) => weight > LIGHT && !word.enables && !/^enabled?$/.test(word.plain))
  return telling.length > 0 ? telling : words
}

/** Whether the nearest scope that names any line of a list names this one. A line on its own needs no name. */
function isSpokenOf({ line }: Cell, others: Cell[], scopes: Span[]): boolean {
  const rivals = others.map((other) => other.line).filter((other) => other !== line)
  // In a table of features by plan, a column has few flags, and each belongs to its row all the same.
  if (rivals.length === 0)
    return !line.entry.title || line.entry.siblings.length === 1 || line.name.every((word) => scopes[0]?.has(word))
  const isRival = (scope: Span): boolean => rivals.some((other) => names(scope, other, line))
  const scope = scopes.find((near) => isRival(near) || rivals.every((other) => names(near, line, other)))
  return scope !== undefined && !isRival(scope)
}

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

/** Makes the check that a claim denies what a record marks as false, and nothing that it marks as true. */
export function flagCheck(source: Passage): (claim: Sentence, wider: Span[]) => Fault | undefined {
  const flags = new Index<Cell>()
  const statuses: Cell[] = []
  for (const { cells } of source.lines) {
    for (const cell of cells) {
      // None in stock is not in stock.
      const flag = /stock|avail/i.test(cell.field.key) && cell.field.value === 0 ? false : cell.flag
      if (flag !== undefined) flags.add(wordsOfFlag(cell).slice(-1), { ...cell, flag })
      else if (/status$/i.test(cell.field.key)) statuses.push(cell)
    }
  }
  const status = statuses.length === 1 && source.lines.length <= ONE_THING ? statuses[0] : undefined
  return (claim, wider) => {
    for (const { tokens, negations, span } of claim.clauses) {
      // With more than two rare words that the source lacks, a clause is about something else that has the flag's name.
      const strays = weightOf(tokens, (word) => word.weight > LIGHT && !source.has(word)) > 2
      for (const [at, token] of strays ? [] : tokens.entries()) {
        const cells = token.weight > 0 ? flags.find(token) : []
        if (cells.length === 0 || tokens.slice(0, at).some(({ word }) => SUPPOSES.test(word.plain))) continue
        const isDenied =
          negations.length > 0 ||
          /: (?:no|none|false)\.?$/i.test(claim.text) ||
          DENIES.test(tokens.map(({ text }) => text).join(' '))
        const meant = cells.filter((cell) => {
          const column = cells.filter(({ field }) => field.key === cell.field.key)
          const isOwnWord = wordsOfFlag(cell).some(({ word }) => word.stem === token.word.stem)
          return (
            isOwnWord &&
            wordsOfFlag(cell).every((word) => span.has(word)) &&
            isSpokenOf(cell, column, [span, claim, ...wider])
          )
        })
        // A denial of something else in the clause says nothing of the flag.
        const isOwnDenial = negations.every(({ scope }) => scope.some((word) => isSame(word, token)))
        const goesAgainst = (cell: Cell): boolean =>
          (cell.flag !== cell.label.some(({ word }) => word.denies)) === isDenied
        const [cell] = meant
        if (cell?.field.value === 0 && (tokens.some(({ quantity }) => quantity) || cell.line.entry.siblings.length > 1))
          continue
        if (cell && isOwnDenial && meant.every(goesAgainst)) return faultAt(cell, 'flag', claim, token)
      }
      const [state, ...rest] = status?.tokens ?? []
      const denied = negations.find(({ scope: [head] }) => head?.word.plain === state?.word.plain)?.scope[0]
      if (status && denied && rest.length === 0 && !tokens.some(({ word }) => SUPPOSES.test(word.plain)))
        return faultAt(status, 'flag', claim, denied)
      const isPlain =
        negations.length === 0 && !tokens.some(({ word }) => /^(?:if|once|when|until|after|as)$/.test(word.plain))
      const outcome = status && isPlain ? otherStatus(status, span, source) : undefined
      if (status && outcome) return faultAt(status, 'changed', claim, outcome)
    }
    return undefined
  }
}
