import type { Row } from '../../rows/row.ts'
import { codeOf, compareCode, hasOtherCode } from '../compare/code.ts'
import { type Stance, stanceOn, yesNoQuestion } from '../compare/stance.ts'
import { isSame } from '../compare/values.ts'
import { readStatement, type Statement } from '../text/claims.ts'
import { requireEnglish } from '../text/language.ts'
import { Passage } from '../text/passage.ts'
import { linesOf } from '../text/read.ts'
import { isTelling, type Token } from '../text/tokens.ts'
import { COMMON, fold } from '../text/words.ts'
import { type Finding, guess, listWords, quote, type Reading, weigh } from '../verdict.ts'
import { CORRECTNESS } from '../weights.ts'
import { describeHolding, isAmbiguous, isOnlyExplained, isWhole, judgeFault } from './explain.ts'
import { readRequest, referencesOf, responseOf } from './inputs.ts'
import { faultAgainstRecord, matchRecord, recordOf } from './record.ts'
import { findReference, type Holding, measureHolding } from './reference.ts'
import { decisiveFault, lackingItem, otherName, otherNumber, rulingOut } from './wrong-answer.ts'

const word = (answer: boolean): string => (answer ? '"yes"' : '"no"')

/** Decides a row where one side is a refusal, or where "yes" and "no" settle it. */
function compareStances(expected: Statement, given: Statement, request: Passage): Finding | undefined {
  const reference = expected.text
  const isBare = ({ claims }: Statement): boolean => claims.length === 0
  if (expected.declines && isBare(expected)) {
    return given.declines
      ? { score: 5, rationale: 'The response declines to answer, as the expected answer does.' }
      : { score: 1, rationale: `Expected a refusal, ${quote(reference)} but the response does not decline.` }
  }
  if (given.declines && isBare(given))
    return { score: 1, rationale: `Expected ${quote(reference)} but the response declines to answer.` }
  const question = yesNoQuestion(request)
  // Where one side is only "yes" or "no", the other's sentences may say the same.
  const stanceOf = (side: Statement, other: Statement): Omit<Stance, 'evidence'> | undefined => {
    if (side.answer !== undefined) return { answer: side.answer, isCertain: true }
    return question && isBare(other) ? stanceOn(question, new Passage(side.claims)) : undefined
  }
  const [ours, theirs] = [stanceOf(expected, given), stanceOf(given, expected)]
  if (!ours || !theirs) return undefined
  const [wanted, said] = [ours.answer, theirs.answer]
  if (!theirs.isCertain) return guess(wanted === said ? 4 : 2, `the response means ${word(wanted)}`)
  if (wanted !== said)
    return { score: 1, rationale: `The expected answer is ${word(wanted)}, but the response says ${word(said)}.` }
  const addsValue = expected.claims.some(({ tokens }) =>
    tokens.some((token) => token.kind !== 'word' && isTelling(token) && !request.has(token)),
  )
  if (isBare(expected) || (isBare(given) && !addsValue && expected.claims.length === 1)) {
    return {
      score: isBare(expected) ? 5 : 4,
      rationale: `The response says ${word(said)}, as the expected answer does.`,
    }
  }
  return undefined
}

const isCapital = (token: Token | undefined): token is Token =>
  token !== undefined && token.weight > COMMON && token.word.shape === 'capital'

/** Whether the response keeps one word of an expected name and changes the other: "Lance" for "Neil Armstrong". */
function namesAnother({ asked, lacking, checks }: Holding): boolean {
  const [changed] = lacking
  const kept = asked.find((token) => token !== changed)
  if (asked.length !== 2 || lacking.length !== 1 || !isCapital(changed) || !isCapital(kept)) return false
  const step = changed === asked[0] ? -1 : 1
  const beside = (checks[0]?.near ?? []).flatMap(({ tokens }) =>
    tokens.flatMap((token, at) => (isSame(token, kept) ? [tokens[at + step]] : [])),
  )
  // A short form of a name mostly keeps its initial.
  return beside.length > 0 && beside.every((other) => isCapital(other) && other.text[0] !== changed.text[0])
}

function measure(holding: Holding, expected: Statement, given: Statement) {
  const { asked, lacking, isStatement } = holding
  return {
    ...measureHolding(holding),
    namesAnother: Number(namesAnother(holding)),
    // The last word of a short answer is its head, as a surname is.
    lastWordFound: Number(!isStatement && asked.slice(-1).some((token) => !lacking.includes(token))),
    sameYesOrNo: Number(expected.answer !== undefined && expected.answer === given.answer),
  }
}

/** What correctness weighs. */
export type AnswerFeature = keyof ReturnType<typeof measure>

/** Several words, none of them known, may be a language that no list covers, in which the one more is a "not". */
function isOpaque({ tokens }: Passage, reference: string): boolean {
  const words = tokens.filter(({ kind, word }) => kind === 'word' || (kind === 'name' && word.shape === 'capital'))
  const isUnknown = ({ weight, word }: Token): boolean => weight === 1 && word.keys.length === 1
  const isAdded = ({ kind, word }: Token): boolean => kind === 'word' && !fold(reference).includes(word.plain)
  return words.length > 1 && words.every(isUnknown) && words.some(isAdded)
}

/** Whether a response is courtesies alone. Sending the reader to someone may be the answer. */
function isOnlySmallTalk({ claims, answer, sentences, text }: Statement): boolean {
  const refers = /\b(?:contact|consult|ask|reach|check|speak)\b/i.test(text)
  return (
    claims.length === 0 && answer === undefined && !refers && sentences.some(({ tokens }) => tokens.some(isTelling))
  )
}

/** Makes the reader of how far a response holds a reference in prose. */
function proseReader(text: string, request: Passage): (reference: string) => Reading<AnswerFeature> {
  const given = readStatement(text)
  const asksForValue =
    /^(?:how (?:long|many|much|soon|early|often|old|far)|when|what time)\b/i.test(
      request.sentences.at(-1)?.text ?? '',
    ) && request.sentences.at(-1)?.clauses.length === 1
  const response = new Passage(given.sentences, linesOf(text))
  return (reference) => {
    if (response.tokens.length === 0)
      return { score: 1, rationale: `Expected ${quote(reference)} but the response has no words.` }
    const expected = readStatement(reference)
    const settled = compareStances(expected, given, request)
    if (settled) return settled
    const holding = findReference(expected, response, request)
    const fault =
      otherNumber(holding, response, request) ?? decisiveFault(holding) ?? faultAgainstRecord(given, reference, request)
    if (fault) return judgeFault(fault, response, 'response')
    if (isOnlySmallTalk(given) && holding.lacking.length === holding.asked.length)
      return { score: 1, rationale: `Expected ${quote(reference)} but the response gives no answer.` }
    const denial = rulingOut(holding, response)
    if (denial)
      return { score: 1, rationale: `Expected ${quote(reference)} but the response denies it: ${quote(denial.text)}` }
    const item = lackingItem(holding)
    if (item)
      return {
        score: holding.lacking.length < holding.asked.length ? 3 : 1,
        rationale: `Expected ${quote(reference)} but the response lacks ${listWords(item)}.`,
      }
    const other = otherName(holding, response, request)
    if (other)
      return { score: 1, rationale: `Expected ${quote(reference)} but the response names ${listWords(other)}.` }
    const agrees = expected.answer !== undefined && expected.answer === given.answer
    const isCode = codeOf(reference) !== undefined || hasOtherCode(reference, text)
    const isPlain =
      (isWhole(holding, response, asksForValue || agrees) || (agrees && isOnlyExplained(holding, given, request))) &&
      !isAmbiguous(holding, request) &&
      !isCode &&
      !isOpaque(response, reference)
    return { features: measure(holding, expected, given), ...describeHolding(holding, 'response', isPlain) }
  }
}

/** Reads how far a row's response holds each of its references: as a record, as code or as prose. */
export function readAnswer(row: Row): Reading<AnswerFeature>[] {
  const { response = '' } = row
  const request = readRequest(row)
  let readProse: ReturnType<typeof proseReader> | undefined
  const compareTexts = (expected: string, given: string): Finding =>
    weigh(proseReader(given, request)(expected), CORRECTNESS)
  return referencesOf(row).map((reference) => {
    const record = recordOf(reference)
    if (record && response.trim() === reference.trim())
      return { score: 5, rationale: 'The response is the expected record.' }
    const code = record ? undefined : codeOf(reference)
    const exact = record
      ? matchRecord(record, response, 'response', compareTexts)
      : code
        ? compareCode(code, response)
        : undefined
    // "x is 5" answers `x = 5` in words.
    const isInWords = code && exact?.unsure && exact.score < 4 && !/[`=<>(*]|\bFROM\b/.test(response)
    if (exact && !isInWords) return exact
    requireEnglish('expected answer', reference)
    readProse ??= proseReader(responseOf(row), request)
    if (response.trim().toLowerCase() === reference.trim().toLowerCase())
      return { score: 5, rationale: `The response is the expected answer: ${quote(reference)}` }
    return readProse(reference)
  })
}
