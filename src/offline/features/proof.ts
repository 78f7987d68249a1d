// What shows that a context supports a response, where something plainly does.
import { phrasesOf } from '../compare/cells.ts'
import type { Check } from '../compare/check.ts'
import { isValue } from '../compare/values.ts'
import type { Cell } from '../records/cells.ts'
import { type Passage, Span } from '../text/passage.ts'
import { isTelling } from '../text/tokens.ts'
import { LIGHT } from '../text/words.ts'
import { listWords, quote } from '../verdict.ts'
import { isInvented } from './additions.ts'
import { isPlainlyThere, isRestated, longestGap, novelty } from './departures.ts'
import { generalizes } from './limits.ts'

/** The claim of which the context lacks most. */
export function weakestOf(checks: Check[]): Check {
  return checks.reduce((worst, check) => (novelty(check) > novelty(worst) ? check : worst))
}

/** Whether a claim puts a record into words, with no run of two new rare words and no phrase that is all new. */
function keepsToRecord(check: Check): boolean {
  const { claim, missing, near } = check
  const isNew = ({ tokens }: Span): boolean =>
    tokens.some(({ weight }) => weight === 1) &&
    tokens.every((token) => token.weight <= LIGHT || missing.includes(token))
  return (
    near[0]?.isEntry === true &&
    longestGap(check) < 2 &&
    !isInvented(check) &&
    !generalizes(check) &&
    // Neither a comparison nor the order of two lists is checked.
    !/\b(?:than|respectively|cheap(?:er|est)|most|least)\b/i.test(claim.text) &&
    !phrasesOf(claim).slice(1).some(isNew)
  )
}

/** Whether a response may be going against a cell in other words: a "no" that it never says, or a word that it replaces. */
function mayGoAgainst(checks: Check[], cells: Cell[]): boolean {
  const said = new Span(checks.flatMap(({ claim }) => claim.tokens))
  const denies = checks.some(({ claim }) => claim.negations.length > 0)
  const missing = checks.flatMap((check) => check.missing)
  const [hasRareWord, hasNewWord] = [missing.some(({ weight }) => weight === 1), missing.some(isTelling)]
  return cells.some(({ flag, tokens: [word, ...rest], field, line }) =>
    flag === undefined
      ? (/status$/i.test(field.key) ? hasNewWord : hasRareWord) &&
        rest.length === 0 &&
        word?.word.shape === 'lower' &&
        !said.has(word) &&
        field !== line.entry.title
      : !flag && !denies && line.entry.siblings.length === 1,
  )
}

/** The rationale of a sure `yes`, where there is evidence for one. */
export function proofOf(checks: Check[], context: Passage): string | undefined {
  const weakest = weakestOf(checks)
  const [evidence] = weakest.near
  if (!evidence || checks.some(({ faults }) => faults.length > 0)) return undefined
  if (
    context.lines.length > 0 &&
    mayGoAgainst(
      checks,
      context.lines.flatMap(({ cells }) => cells),
    )
  )
    return undefined
  if (checks.every((check) => isPlainlyThere(check) && isRestated(check, context))) {
    const lead = checks.length > 1 ? 'The loosest match is' : 'It matches'
    return `The response keeps to the context. ${lead} ${quote(weakest.claim.text)} with ${quote(evidence.text)}`
  }
  // A record is its values, so a response that has them right and adds little is right.
  const values = checks.flatMap(({ claim }) => claim.tokens.filter((token) => isValue(token) && context.has(token)))
  return values.length > 0 && checks.every(keepsToRecord)
    ? `The context's records have the response's values: ${listWords(values)}.`
    : undefined
}
