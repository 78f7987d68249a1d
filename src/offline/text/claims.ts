import { CLOSING, COURTESY, REFUSAL, SOFTENER } from '../lexicon/small-talk.ts'
import { Sentence } from './passage.ts'
import { sentencesOf } from './read.ts'
import { LIGHT } from './words.ts'

/** A response, sorted by what its sentences do. */
export interface Statement {
  text: string
  /** Every sentence as it was written, small talk and all. */
  sentences: Sentence[]
  /** The sentences that assert something. */
  claims: Sentence[]
  /** Headings, lead-ins and questions: on a subject, but with no claim. */
  asides: Sentence[]
  /** The "yes" or "no" that it opens with. */
  answer?: boolean | undefined
  /** It says that it does not know, or will not say. */
  declines: boolean
}

/** The line before a signature. */
const SIGN_OFF = /^(?:(?:\w+ )?(?:regards|wishes|sincerely)|best|thanks|cheers),$/i

const YES =
  /^\W{0,3}(?:yes|yeah|yep|yup|(?:correct|true|absolutely|indeed|that's right|(?:you|we|it|there|they)(?: \w+ly| sure)? (?:can|do|does|is|are|will|did|has))(?= ?[.,!:]|$))\b/i
const NO =
  /^\W{0,3}(?:(?:unfortunately|sorry|sadly),? )?(?:nope|no|false|incorrect|not at all|unfortunately not|(?:i'm )?afraid not|not yet|sadly not|(?:you|we|it|there|they) (?:can't|cannot|won't|(?:do|does|is|are|did|has)n't))(?= ?[.,!;:—-]|$| (?:it|you|we|they|i)\b)/i

/** "Of course!" is a yes only where no denial, question or offer of help follows it. It may be mere politeness. */
function isPoliteYes(text: string, next = ''): boolean {
  return (
    /^(?:certainly|definitely|of course|sure(?: thing)?)(?= ?[.,!]|$)/i.test(text) &&
    !/n't|\?|\b(?:no|not|cannot|unfortunately|help)\b/i.test(`${text} ${next}`)
  )
}

/** A turn in a sentence, after which a refusal or small talk may give way to a claim. */
const TURN = /;|—| - |: |\b(?=(?:but|however|although|though|because|since)\b)/i

/** Small talk with a figure or an address in it says something after all. */
const hasValue = (text: string): boolean => /\d|@|https?:/.test(text)

function withoutSmallTalk(part: string): string {
  const closing = CLOSING.exec(part)
  const after = closing ? part.slice(closing.index + closing[0].length) : ''
  const lead = part.slice(0, closing?.index)
  // The words that lead up to it, as in "our team is happy to help", go with it.
  const before =
    closing && !hasValue(lead) ? lead.slice(0, Math.max(0, lead.lastIndexOf(','), lead.lastIndexOf(' and '))) : lead
  const kept = before + (hasValue(after) ? after : '')
  if (!COURTESY.test(kept)) return kept
  return kept
    .split(/,(?!\d)|(?<=\bsay|\byou) that\b/)
    .filter((phrase) => hasValue(phrase) || !COURTESY.test(phrase.trim()))
    .join(',')
}

/** Parts a response into its claims and the rest: greetings, offers of help, questions, headings and refusals. */
export function readStatement(response: string): Statement {
  const statement: Statement = { text: response, sentences: [], claims: [], asides: [], declines: false }
  const sentences = sentencesOf(response)
  for (const [at, text] of sentences.entries()) {
    if (statement.claims.length === 0 && !/^no(?:, | )(?:problem|worries)/i.test(text)) {
      statement.answer ??=
        YES.test(text) || isPoliteYes(text, sentences[at + 1]) ? true : NO.test(text) ? false : undefined
    }
    const isSignature =
      at >= sentences.length - 2 && SIGN_OFF.test(sentences[at - 1] ?? '') && text.split(' ').length <= 4
    let stated = isSignature ? '' : text.replace(SOFTENER, '')
    if (REFUSAL.test(text) || CLOSING.test(text) || COURTESY.test(text)) {
      const parts = stated.split(TURN)
      const answering = parts.filter((part) => !REFUSAL.test(part.trim()))
      statement.declines ||= answering.length < parts.length
      stated = answering.map(withoutSmallTalk).join('; ')
    }
    const sentence = new Sentence(text, stated)
    statement.sentences.push(stated === text ? sentence : new Sentence(text))
    if (!sentence.tokens.some(({ weight, kind }) => weight > LIGHT || (kind === 'number' && sentences.length === 1)))
      continue
    const introduces = text.endsWith(':') && at < sentences.length - 1 && !hasValue(text)
    const asks = text.endsWith('?') && !/^did you know/i.test(text)
    statement[introduces || asks ? 'asides' : 'claims'].push(sentence)
  }
  return statement
}
