import { excerpt } from '../support/text.ts'

/** What an offline judge finds: a whole score from 1 to 5, where 4 and 5 mean yes, and the reason for it. */
export interface Finding {
  score: number
  rationale: string
  /** There is no evidence to point at, so the score is a best guess. */
  unsure?: true
}

/** What is measured of a row that no rule decides. */
export interface Evidence<Feature extends string> {
  features: Record<Feature, number>
  /** What the features are weighed for, as in "the context supports the response". */
  question: string
  /** What shows a `yes`, where something plainly does. The weights may then make it a 4 or a 5, and no less. */
  proof?: string | undefined
  /** The text for a person to look at first, where the guess is `no`. */
  suspect?: string | undefined
}

/** A judge's reading of a row: a rule's finding, or evidence to weigh. */
export type Reading<Feature extends string> = Finding | Evidence<Feature>

/** The weights of a logistic model. */
export type Weights<Feature extends string> = Record<Feature | 'bias', number>

/** A best guess. Its rationale gives no reason, since there is none to point at. */
export function guess(score: number, question: string, suspect?: string): Finding {
  const pointer = suspect && score < 4 ? ` Look first at ${quote(suspect)}` : ''
  return {
    score,
    rationale: `Word checks cannot settle whether ${question}. Set JUDGE_MODEL to ask a model.${pointer}`,
    unsure: true,
  }
}

/** The least log-odds of `yes` for the scores 2, 3, 4 and 5: chances of 15, 35, 50 and 75%. */
const STEPS = [-1.7, -0.6, 0, 1.1]

/** Turns a reading into a finding. */
export function weigh<Feature extends string>(reading: Reading<Feature>, weights: Weights<NoInfer<Feature>>): Finding {
  if ('score' in reading) return reading
  let logOdds = weights.bias
  for (const name in reading.features) logOdds += weights[name] * reading.features[name]
  const score = 1 + STEPS.filter((step) => logOdds >= step).length
  return reading.proof
    ? { score: Math.max(4, score), rationale: reading.proof }
    : guess(score, reading.question, reading.suspect)
}

/** A sentence, as a rationale quotes it. */
export function quote(text: string): string {
  return `"${excerpt(text, 200)}"`
}

/** The first few distinct words, as a rationale lists them. */
export function listWords(tokens: readonly { text: string }[]): string {
  const words = [...new Set(tokens.map(({ text }) => text))]
  return words.slice(0, 6).map(quote).join(', ') + (words.length > 6 ? ' and more' : '')
}

/** Orders findings from a sure `no`, through the guesses, to a sure `yes`. */
const rank = ({ score, unsure }: Finding): number => (unsure ? score : score + (score > 3 ? 5 : -5))

/** The lowest finding, the first of equals: every expected fact must hold, and one guess makes a `yes` a guess. */
export function worstOf(findings: Finding[]): Finding {
  return findings.reduce((worst, finding) => (rank(finding) < rank(worst) ? finding : worst))
}

/** The highest finding, the first of equals: one reading of the request is enough. */
export function bestOf(findings: Finding[]): Finding {
  return findings.reduce((best, finding) => (rank(finding) > rank(best) ? finding : best))
}
