import type { Cell } from '../records/cells.ts'
import { type Passage, type Sentence, type Span, weightOf } from '../text/passage.ts'
import { isTelling, type Token } from '../text/tokens.ts'
import { LIGHT } from '../text/words.ts'
import { faultAt, Index, names } from './cells.ts'
import type { Fault } from './fault.ts'
import { isSame } from './values.ts'

/** A clause with one of these words speaks of what may be or will be, and a record only of what is. */
export const SUPPOSES =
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

/** Makes the check that a claim denies what a record marks as false, and nothing that it marks as true. */
export function flagCheck(source: Passage): (claim: Sentence, wider: Span[]) => Fault | undefined {
  const flags = new Index<Cell>()
  for (const { cells } of source.lines) {
    for (const cell of cells) {
      // None in stock is not in stock.
      const flag = /stock|avail/i.test(cell.field.key) && cell.field.value === 0 ? false : cell.flag
      if (flag !== undefined) flags.add(wordsOfFlag(cell).slice(-1), { ...cell, flag })
    }
  }
  return (claim, wider) => {
    for (const { tokens, negations, span } of claim.clauses) {
      // With more than two rare words that the source lacks, a clause is about something else that has the flag's name.
      const strays = weightOf(tokens, (word) => isTelling(word) && !source.has(word)) > 2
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
    }
    return undefined
  }
}
