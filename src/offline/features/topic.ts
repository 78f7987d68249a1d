import type { Row } from '../../rows/row.ts'
import { requireEnglish } from '../text/language.ts'
import { type Passage, shareOf, weightOf } from '../text/passage.ts'
import { isWanted, type Question, readQuestion } from '../text/question.ts'
import { isTelling, type Token } from '../text/tokens.ts'
import { LIGHT, type Word } from '../text/words.ts'
import { listWords, quote } from '../verdict.ts'
import { pairsFound } from './pairs.ts'

/** A follow-up, such as "And on Sundays?", has too few words to show its subject. */
const FOLLOW_UP_WEIGHT = 2

/** A row's request, and for a follow-up also the same with the user's turn before it. */
export function questionsOf({ request, history = [] }: Row): Question[] {
  requireEnglish('request', request)
  const question = readQuestion(request)
  const earlier = history.findLast(({ role }) => role === 'user')
  if (!earlier || weightOf(question.terms) > FOLLOW_UP_WEIGHT) return [question]
  const { terms, wanted } = readQuestion(earlier.content)
  const inherited = { ...question, terms, wanted: question.wanted === 'anything' ? wanted : question.wanted }
  // "Why?" has no subject of its own, and "Thanks!" asks for nothing.
  return question.terms.length === 0 && request.includes('?') ? [inherited] : [question, inherited]
}

/** Words that start alike are mostly of one family, as "photosynthesis" and "photosynthetic" are. */
const familyOf = ({ plain }: Word): string => (plain.length > 5 ? plain.slice(0, 5) : plain)

/** A text's words as written, their families and topics, and those of `stems` that it has outside of any name. */
function surveyWords({ tokens }: Passage, stems: ReadonlySet<string>) {
  const [forms, related, plainStems] = [new Set<string>(), new Set<string>(), new Set<string>()]
  for (const { word, kind, weight } of tokens) {
    if (weight > LIGHT && kind === 'word' && stems.has(word.stem)) plainStems.add(word.stem)
    if (weight === 0 || forms.has(word.plain)) continue
    forms.add(word.plain)
    if (weight > LIGHT) for (const key of [familyOf(word), ...word.topics]) related.add(key)
  }
  return { forms, related, plainStems }
}

/** How far a text, named by `what`, takes up a question: what both relevance judges weigh, and what each builds on. */
export function matchTopic({ terms, wanted }: Question, text: Passage, what: string) {
  const near = text.nearest(terms, 2).flatMap((place) => text.sentences[place] ?? [])
  const [best] = near
  const stems = new Set(terms.map(({ word }) => word.stem))
  const { forms, related, plainStems } = surveyWords(text, stems)
  const sharesTopic = ({ word }: Token): boolean => word.topics.some((topic) => related.has(topic))
  const isTouched = (term: Token): boolean => text.has(term) || related.has(familyOf(term.word)) || sharesTopic(term)
  const fresh = (best ?? text).tokens.filter(({ word }) => !stems.has(word.stem))
  const offersWanted = fresh.some((token) => isWanted(token, wanted))
  const wantsValue = wanted === 'number' || wanted === 'time'
  // The caps are those of a long paragraph: beyond it, more text makes a chance match no likelier to mislead.
  const sentences = Math.log(Math.min(text.sentences.length, 12))
  const overlap = {
    wordsFound: Math.log1p(plainStems.size),
    inOneOfMany: shareOf(terms, (term) => best?.has(term) ?? false) * sentences,
    pairsFound: Math.log1p(pairsFound(terms, near) * terms.length),
    length: Math.log1p(Math.min(weightOf(text.tokens), 150)),
  }
  const form = {
    offersWanted: Number(wantsValue && offersWanted),
    lacksWanted: Number((wantsValue || wanted === 'name') && !offersWanted),
  }
  const telling = terms.filter(isTelling)
  const isPlain = telling.length >= 2 && telling.every((term) => best?.has(term)) && !form.lacksWanted
  const proof = isPlain
    ? `The ${what} takes up ${listWords(telling)} from the request: ${quote(best?.text ?? '')}`
    : undefined
  return { overlap, form, proof, best, fresh, forms, sentences, isTouched, sharesTopic }
}
