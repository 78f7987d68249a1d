import type { Row } from '../../rows/row.ts'
import { checkClaim } from '../compare/check.ts'
import { hasOtherCode } from '../compare/code.ts'
import { stanceOn, yesNoQuestion } from '../compare/stance.ts'
import { readStatement, type Statement } from '../text/claims.ts'
import { requireEnglish } from '../text/language.ts'
import { type Passage, type Sentence, Span } from '../text/passage.ts'
import { LIGHT } from '../text/words.ts'
import { type Finding, guess, quote, type Reading } from '../verdict.ts'
import { describeHolding, isWhole, judgeFault } from './explain.ts'
import { contextOf, readContext, readRequest, referencesOf } from './inputs.ts'
import { pairsFound } from './pairs.ts'
import { findReference, type Holding, MOST_COMPARED, measureHolding } from './reference.ts'
import { decisiveFault } from './wrong-answer.ts'

/** Decides a row whose expected answer is only a refusal, a "yes" or a "no". */
function judgeBareReference(expected: Statement, request: Passage, context: Passage): Finding | undefined {
  const { text: reference, claims, answer, declines } = expected
  if (claims.length > 0) return undefined
  if (declines)
    return { score: 4, rationale: 'The expected answer is a refusal, which needs nothing from the context.' }
  const question = yesNoQuestion(request)
  if (answer === undefined || !question) return undefined
  const stance = stanceOn(question, context)
  const agrees = stance?.answer === answer
  if (!stance?.isCertain) return guess(agrees ? 4 : 2, `the context gives ${quote(reference)}`)
  return {
    score: agrees ? 4 : 2,
    rationale: `The context ${agrees ? 'gives' : 'goes against'} ${quote(reference)}: ${quote(stance.evidence.text)}`,
  }
}

/** A name or a number can be in the context by chance, so the context must also agree with the request. */
function measure(holding: Holding, request: Passage, context: Passage) {
  const question = holding.isStatement ? undefined : request.sentences.at(-1)
  const check = question && checkClaim(question, context, new Span([]))
  const denies = ({ negations }: Sentence): boolean => negations.length > 0
  const isDeniedAlone = check && denies(check.claim) && !check.near.some(denies)
  return {
    ...measureHolding(holding),
    pairsFound: holding.isStatement
      ? 0
      : pairsFound(holding.asked.slice(0, MOST_COMPARED), holding.checks[0]?.near ?? []),
    requestContradicted: Number(
      check?.faults.some(({ evidence, token }) => evidence && token.kind !== 'name') || isDeniedAlone || false,
    ),
  }
}

/** What context sufficiency weighs. */
export type SufficiencyFeature = keyof ReturnType<typeof measure>

/** Reads how far a row's context holds each of its references. */
export function readSufficiency(row: Row): Reading<SufficiencyFeature>[] {
  const [context, request] = [readContext(row), readRequest(row)]
  return referencesOf(row).map((reference) => {
    requireEnglish('expected answer', reference)
    if (context.tokens.length === 0)
      return { score: 1, rationale: `Expected ${quote(reference)} but the context is empty.` }
    const expected = readStatement(reference)
    const settled = judgeBareReference(expected, request, context)
    if (settled) return settled
    const holding = findReference(expected, context, request)
    const fault = decisiveFault(holding)
    if (fault) return judgeFault(fault, context, 'context')
    const features = measure(holding, request, context)
    // A name or a number is plainly the answer only in a sentence that has the request's words too.
    const isAsked =
      holding.checks[0]?.near.some((sentence) =>
        request.tokens.every((token) => token.weight <= LIGHT || sentence.has(token)),
      ) ?? false
    const isPlain =
      isWhole(holding, context) &&
      !hasOtherCode(reference, contextOf(row)) &&
      !features.requestContradicted &&
      (holding.isStatement || isAsked)
    return { features, ...describeHolding(holding, 'context', isPlain) }
  })
}
