import type { Chunk, Row } from '../../rows/row.ts'
import { requireEnglish } from '../text/language.ts'
import { type Passage, shareOf } from '../text/passage.ts'
import type { Question } from '../text/question.ts'
import { readPassage } from '../text/read.ts'
import { isTelling } from '../text/tokens.ts'
import { LIGHT } from '../text/words.ts'
import { guess, type Reading } from '../verdict.ts'
import { matchTopic, questionsOf } from './topic.ts'

const QUESTION = 'the chunk helps with the request'

function measure(question: Question, chunk: Passage) {
  const { terms, isPersonal } = question
  const { overlap, form, proof, fresh, forms, sentences, isTouched, sharesTopic } = matchTopic(question, chunk, 'chunk')
  const found = terms.filter((term) => chunk.has(term))
  const first = terms.find(isTelling)
  // Each count is capped where one more says nothing new.
  const features = {
    ...overlap,
    ...form,
    sentences,
    wordsTouched: shareOf(
      terms.filter(({ kind }) => kind === 'word'),
      isTouched,
    ),
    sameForm: shareOf(terms, ({ word }) => forms.has(word.plain)),
    sharedTopic: isPersonal ? Math.min(2, terms.filter(sharesTopic).length) : 0,
    numbersFound: Math.min(2, found.filter(({ kind }) => kind !== 'word' && kind !== 'name').length),
    lightWordsFound: Math.log1p(found.filter(({ weight }) => weight <= LIGHT).length),
    firstTermFound: Number(first !== undefined && isTouched(first)),
    // A sentence that matches and names something new may be naming the answer.
    newNames: Math.log1p(Math.min(20, fresh.filter(({ kind }) => kind === 'name').length)),
  }
  return { features, proof, question: QUESTION }
}

/** Reads how far a chunk takes up each reading of a row's request. */
export function readChunk(row: Row, { content = '' }: Chunk): Reading<keyof ReturnType<typeof measure>['features']>[] {
  requireEnglish('chunk', content)
  const chunk = readPassage(content)
  return questionsOf(row).map((question) => {
    if (chunk.tokens.length === 0) return { score: 1, rationale: 'The chunk has no words.' }
    return question.terms.length === 0 ? guess(2, QUESTION) : measure(question, chunk)
  })
}
