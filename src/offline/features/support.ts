import type { Row } from '../../rows/row.ts'
import { type Check, checkClaims } from '../compare/check.ts'
import { hasOtherCode } from '../compare/code.ts'
import { type Fault, FEW_CLAIMS, isSure } from '../compare/fault.ts'
import { stanceOn, yesNoQuestion } from '../compare/stance.ts'
import { flagOf } from '../records/entries.ts'
import { readStatement } from '../text/claims.ts'
import { type Passage, type Sentence, Span, shareOf } from '../text/passage.ts'
import { isTelling } from '../text/tokens.ts'
import { type Finding, guess, listWords, quote, type Reading } from '../verdict.ts'
import { addedItem, addedLine, isInvented, isPleasantry, newOffer } from './additions.ts'
import { contextOf, readContext, readRequest, responseOf } from './inputs.ts'
import { affirmsDenied, brokenLimit, generalizes, ignoresFailure } from './limits.ts'
import { proofOf, weakestOf } from './proof.ts'
import { isAdvice, measureWording, SHORT_RESPONSE, type SupportFeature } from './wording.ts'

const QUESTION = 'the context supports the response'

function explain({ kind, claim, token, rival, evidence }: Fault): string {
  const [sentence, value] = [quote(claim.text), quote(token.text)]
  if (!evidence) return `${sentence} states ${value}, which is not in the context.`
  if (kind === 'flag') return `${sentence} goes against the context's ${quote(evidence.text)}`
  if (kind === 'negation' || !rival) {
    return `${sentence} and the context differ by a negation of ${value}: ${quote(evidence.text)}`
  }
  return `${sentence} says ${value} where the context says ${quote(rival.text)}: ${quote(evidence.text)}`
}

/** A bare "Yes" or "No" claims what its question asks. */
function judgeBareAnswer(answer: boolean, request: Passage, context: Passage): Finding {
  const said = answer ? '"Yes"' : '"No"'
  if (context.tokens.length === 0)
    return { score: 2, rationale: `The response says ${said}, and the context is empty.` }
  const question = yesNoQuestion(request)
  const stance = question && stanceOn(question, context)
  if (!stance) return guess(question ? 2 : 4, QUESTION)
  const agrees = stance.answer === answer
  if (!stance.isCertain) return guess(agrees ? 4 : 2, QUESTION)
  return {
    score: agrees ? 4 : 1,
    rationale: `${said} ${agrees ? 'agrees with' : 'contradicts'} the context: ${quote(stance.evidence.text)}`,
  }
}

/** The false flag that a request asks about, where a response says "Yes" and denies nothing. Prose is never so exact. */
function flagAgainstYes(checks: Check[], request: Passage, context: Passage): Sentence | undefined {
  const question = context.lines.length > 0 ? yesNoQuestion(request) : undefined
  if (!question || checks.some(({ claim }) => claim.negations.length > 0)) return undefined
  const [fault] = checkClaims([question], context, request, () => false).flatMap(({ faults }) => faults)
  return fault?.kind === 'flag' && !flagOf(fault.rival?.text) ? fault.evidence : undefined
}

/** In a long response, a turned or misplaced word counts only in a clause that is a copy but for one word in seven. */
const NEAR_COPY = 0.85

/** Whether a fault settles the verdict of a response with this many claims. */
function decides({ isCertain, kind, claim, token, evidence }: Fault, claims: number): boolean {
  if (!isCertain || claims <= FEW_CLAIMS || !evidence || kind === 'changed' || kind === 'flag') return isCertain
  const { tokens } = claim.clauses.find((clause) => clause.tokens.includes(token)) ?? claim
  return shareOf(tokens, (word) => word === token || evidence.has(word)) >= NEAR_COPY
}

/** A value in another's place, in a claim that has no word of its own which could account for that. */
function mixedUp(checks: Check[]): Fault | undefined {
  return checks
    .flatMap(({ faults, missing }) => (missing.some(isTelling) ? [] : faults))
    .find(({ kind, token }) => kind === 'misplaced' && token.quantity)
}

/** Finds an item or an offer that a response adds. In a long response, some would look new by chance. */
function judgeAdditions(checks: Check[], request: Passage, context: Passage): Finding | undefined {
  const said = new Span([...checks.flatMap(({ claim }) => claim.tokens), ...request.tokens])
  for (const [at, check] of checks.entries()) {
    const words = addedItem(check, said) ?? addedLine(check, checks[at - 1], said) ?? newOffer(check, context)
    if (words)
      return {
        score: 2,
        rationale: `${quote(check.claim.text)} adds ${listWords(words)}, which the context does not have.`,
      }
  }
  return undefined
}

/** Reads how far a row's context supports its response. */
export function readSupport(row: Row): Reading<SupportFeature> {
  const { claims, answer, declines } = readStatement(responseOf(row))
  const [request, context] = [readRequest(row), readContext(row)]
  const [first] = claims
  if (!first) {
    if (answer !== undefined && !declines) return judgeBareAnswer(answer, request, context)
    return { score: 5, rationale: `The response ${declines ? 'declines to answer, and ' : ''}makes no claim to check.` }
  }
  if (context.tokens.length === 0) {
    return { score: 1, rationale: `The context is empty, so nothing supports ${quote(first.text)}` }
  }
  const settles = (fault: Fault): boolean => decides(fault, claims.length)
  const all = checkClaims(claims, context, request, settles)
  const advises = claims.length <= SHORT_RESPONSE && isAdvice(row, all, context)
  const checks = advises && !all.every(isPleasantry) ? all.filter((check) => !isPleasantry(check)) : all
  const faults = checks.flatMap((check) => check.faults).filter(settles)
  const fault = faults.find((one) => isSure(one, claims.length)) ?? (advises ? mixedUp(checks) : undefined)
  if (fault) return { score: fault.kind === 'absent' ? 2 : 1, rationale: explain(fault) }
  const flag = answer && flagAgainstYes(checks, request, context)
  if (flag) return { score: 1, rationale: `"Yes" contradicts the context: ${quote(flag.text)}` }
  const added = claims.length <= SHORT_RESPONSE && judgeAdditions(checks, request, context)
  if (added) return added
  const broken = advises && brokenLimit(checks, context, answer === false)
  if (broken) return { score: 1, rationale: broken.map(({ text }) => quote(text)).join(" goes against the context's ") }
  if (faults[0] || ignoresFailure(row.response ?? '', context))
    return guess(2, QUESTION, (faults[0]?.claim ?? first).text)
  // Advice may put one sentence wholly in its own words, though hardly one with no word of the context.
  const isStray = (check: Check): boolean => isInvented(check) && (!advises || check.near.length === 0)
  const invented = checks.every(isInvented) ? checks[0] : checks.find(isStray)
  if (invented) return guess(2, QUESTION, invented.claim.text)
  const suspect =
    checks.find(
      (check) => check.faults.length > 0 || (advises && (affirmsDenied(check, context) || generalizes(check))),
    ) ?? weakestOf(checks)
  return {
    features: measureWording(checks, context, advises),
    question: QUESTION,
    proof: hasOtherCode(row.response ?? '', contextOf(row)) ? undefined : proofOf(checks, context),
    suspect: suspect.claim.text,
  }
}
