import { fold } from './columns.ts'

/** Names that mean the right answer wherever they stand, best first, and folded. */
const PLAIN = `acceptableresponses acceptableanswers referenceoutputs referenceoutput referenceresponse referenceanswers
  idealresponse idealoutput goldenanswer goldenanswers goldanswers goldresponse trueanswer rightanswer bestanswer
  correctanswers correctresponse expectedanswers expectedresponses expectedoutputs expectedresult possibleanswers
  targetanswer targetresponse targetoutput`.split(/\s+/)
/** Names that mean it in other tools' files. An object under one of these is more likely something else. */
const LIKELY = ['truth', 'ideal', 'gold', 'golden', 'answers', 'expected', 'target', 'targets']
const NAMES = [...PLAIN, ...LIKELY]

/** A column's place among the names of a reference, best first, or -1. promptfoo's `__expected` holds an assertion. */
export function referenceRank(name: string): number {
  return name.startsWith('__') ? -1 : NAMES.indexOf(fold(name))
}

/** Whether a column is a reference whatever it holds. */
export function isPlainReference(name: string): boolean {
  return PLAIN.includes(fold(name))
}
