import type { Row } from '../../rows/row.ts'
import { AUXILIARIES, SUBJECTS } from '../lexicon/grammar.ts'
import { readStatement, type Statement } from '../text/claims.ts'
import { Passage, shareOf, weightOf } from '../text/passage.ts'
import { isWanted, type Question } from '../text/question.ts'
import { isTelling } from '../text/tokens.ts'
import { LIGHT } from '../text/words.ts'
import { type Finding, guess, quote, type Reading } from '../verdict.ts'
import { responseOf } from './inputs.ts'
import { matchTopic, questionsOf } from './topic.ts'

const QUESTION = 'the response addresses the request'

const answersIt = (text: string): string =>
  `The request is a yes-or-no question, and the response answers it: ${quote(text)}`

/** A reply of at most this many telling words is an answer by itself, and need not repeat the request. */
const BARE_WORDS = 3

function isBareAnswer({ tokens }: Passage): boolean {
  const telling = tokens.filter(isTelling)
  const isPhrase =
    tokens.length <= BARE_WORDS && !tokens.some(({ word }) => AUXILIARIES.has(word.plain) || SUBJECTS.has(word.plain))
  return (
    telling.length <= BARE_WORDS &&
    (isPhrase || telling.every(({ kind, word }) => kind !== 'word' || (word.shape === 'capital' && telling.length > 1)))
  )
}

/** "42" addresses "How many?", rightly or not. */
function judgeBareValue({ wanted }: Question, reply: Passage): Finding | undefined {
  const isDate = wanted === 'number' && reply.tokens.some(({ kind }) => kind === 'month')
  return isBareAnswer(reply) && !isDate && reply.tokens.some((token) => isWanted(token, wanted))
    ? guess(4, QUESTION)
    : undefined
}

/** Signs that a text replies to a customer, whose words it seldom repeats. */
const REPLIES = [
  // It points back at what was asked, or speaks to the asker.
  /^(?:that|there(?:'s| is| are))\b|^[^.]{0,80} (?:it|them)\b/i,
  /\byou(?:'re|'ll|'d| can| need| should| have| will)\b/i,
  // It sympathises, asks for a detail, or says what to do.
  /\b(?:sorry|oh no|oh dear|no problem|don't worry|afraid|unfortunately)\b/i,
  /\b(?:could|can) you\b[^.?]{0,100}\?|(?:^|[.!,] )(?:what|which|when|where)\b[^.?]{0,100}\?/i,
  /(?:^|[.!?:,] |\n[-\d.* ]{0,6})(?:just |please |simply |then )?(?:try|go|open|click|tap|turn|keep|bring|take|use|check|head|call|send|put|press|select|choose|ask|add)\b/i,
]

/** A chat's request has at most this many words that say something, and its reply this many characters. */
const [CHAT_TERMS, CHAT_REPLY] = [8, 400]

function measure(question: Question, reply: Passage, { answer, text }: Statement) {
  const { terms, wanted, isPersonal } = question
  const { overlap, form, proof, best, isTouched } = matchTopic(question, reply, 'response')
  const found = terms.filter((term) => reply.has(term))
  const touched = shareOf(terms, isTouched)
  // A chatbot seldom repeats its customer's words, so there the form of its reply counts in place of their lack.
  const isChat = isPersonal && terms.length <= CHAT_TERMS && text.length < CHAT_REPLY
  const prose = Number(!isChat)
  const features = {
    ...form,
    wordsFound: prose * overlap.wordsFound,
    inOneOfMany: prose * overlap.inOneOfMany,
    pairsFound: prose * overlap.pairsFound,
    length: prose * overlap.length,
    touchedByLength: prose * touched * overlap.length,
    namesFound: prose * Math.log1p(found.filter(({ kind }) => kind === 'name').length),
    missingWeight: prose * Math.log1p(weightOf(terms, (term) => !isTouched(term))),
    // Damped, so that a reply of one word is not the densest of all.
    density: (prose * found.length) / (weightOf((best ?? reply).tokens) + BARE_WORDS),
    isBare: Number(isBareAnswer(reply)),
    answersYesOrNo: Number(wanted === 'yesOrNo' && answer !== undefined),
    isChat: Number(isChat),
    // The first word in common says more than the last.
    chatTouched: isChat ? Math.sqrt(touched) : 0,
    chatReplies: isChat ? REPLIES.filter((sign) => sign.test(text)).length : 0,
  }
  // To "Can you tell me the price?", a "yes" is only politeness.
  const isAnswered = features.answersYesOrNo && (!question.isIndirect || found.some(isTelling))
  return { features, question: QUESTION, proof: isAnswered ? answersIt(text) : proof }
}

/** What relevance to the query weighs. */
export type ReplyFeature = keyof ReturnType<typeof measure>['features']

/** Decides a reply that its form settles: a greeting, a "yes" or "no", a stock refusal. */
function judgeForm(
  question: Question,
  { claims, asides, answer, declines }: Statement,
  text: string,
): Finding | undefined {
  if (
    question.wanted === 'yesOrNo' &&
    answer !== undefined &&
    weightOf(claims.flatMap(({ tokens }) => tokens)) <= BARE_WORDS
  ) {
    return { score: 5, rationale: answersIt(text) }
  }
  if (declines && claims.length === 0) return { score: 2, rationale: `The response declines to answer: ${quote(text)}` }
  if (weightOf(question.terms) <= 2 * LIGHT && question.wanted === 'anything') {
    return guess(4, QUESTION)
  }
  const isSmallTalk = claims.length + asides.length === 0 && question.wanted !== 'name'
  return isSmallTalk && weightOf(question.terms) > 2 * LIGHT
    ? { score: 2, rationale: `The response says nothing on the request's subject: ${quote(text)}` }
    : undefined
}

/** Reads how far a row's response takes up each reading of its request. */
export function readReply(row: Row): Reading<ReplyFeature>[] {
  const text = responseOf(row)
  const statement = readStatement(text)
  const { sentences, asides, claims, declines } = statement
  const reply = new Passage(claims.length > 0 && !declines ? [...asides, ...claims] : sentences)
  return questionsOf(row).map((question) => {
    if (reply.tokens.length === 0) return { score: 1, rationale: 'The response has no words.' }
    return (
      judgeForm(question, statement, text) ?? judgeBareValue(question, reply) ?? measure(question, reply, statement)
    )
  })
}
