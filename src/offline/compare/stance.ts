import { AUXILIARIES } from '../lexicon/grammar.ts'
import { type Passage, type Sentence, Span, shareOf } from '../text/passage.ts'
import { checkClaims } from './check.ts'

/** The last sentence of a request that can be answered with yes or no. */
export function yesNoQuestion(request: Passage): Sentence | undefined {
  return request.sentences.findLast(({ clauses }) =>
    clauses.some(({ tokens }) => {
      const opener = tokens.find(({ kind, word }) => kind !== 'mark' && !/^(?:hi|hello|and|but|so)$/.test(word.plain))
      return AUXILIARIES.has(opener?.word.plain ?? '')
    }),
  )
}

/** How a text answers a yes-or-no question. */
export interface Stance {
  answer: boolean
  evidence: Sentence
  /** The evidence has all of the question's words, or plainly goes against them. */
  isCertain: boolean
}

/** A text's answer to a yes-or-no question, where one of its sentences has at least half of the question's words. */
export function stanceOn(question: Sentence, source: Passage): Stance | undefined {
  const [{ near = [], faults = [] } = {}] = checkClaims([question], source, new Span([]), () => false)
  const against = faults.find(({ evidence }) => evidence)
  if (against?.evidence) return { answer: false, evidence: against.evidence, isCertain: against.isCertain }
  const [evidence] = near
  const share = evidence ? shareOf(question.tokens, (token) => evidence.has(token)) : 0
  return evidence && share >= 0.5 ? { answer: true, evidence, isCertain: share === 1 } : undefined
}
