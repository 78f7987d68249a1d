import { readFileSync } from 'node:fs'
import type { Row } from '../../../src/rows/row.ts'
import { JUDGES } from '../judges.ts'
import { rowOf } from './examples.ts'

/** A chatbot's freely worded answer, and what one judge should say of it. Model-labelled. */
export interface EverydayCase {
  judge: keyof typeof JUDGES
  row: Row
  isYes: boolean
}

/** Reads a JSON Lines file of rows that carry `judge` and `rating`. */
export function readEveryday(file: string | URL): EverydayCase[] {
  return readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => {
      const { judge, rating, retrieved_context: chunks, ...fields } = JSON.parse(line)
      const retrieved_context = chunks?.map((content: string) => ({ content }))
      return { judge, row: rowOf({ ...fields, retrieved_context }), isYes: rating === 'yes' }
    })
}

/** The cases that the rules and the weights were made with. */
export const EVERYDAY = ['working', 'written'].flatMap((name) =>
  readEveryday(new URL(`everyday/${name}.jsonl`, import.meta.url)),
)

/** The shares of good answers passed, of bad ones caught, of verdicts that are sure, and of those that are right. */
export function tally(cases: EverydayCase[]) {
  const verdicts = cases.map(({ judge, row, isYes }) => {
    const { score, unsure } = JUDGES[judge](row)
    return { isYes, isRight: score > 3 === isYes, unsure }
  })
  const right = (some: typeof verdicts): number => some.filter(({ isRight }) => isRight).length / some.length
  const sure = verdicts.filter(({ unsure }) => !unsure)
  return {
    passed: right(verdicts.filter(({ isYes }) => isYes)),
    caught: right(verdicts.filter(({ isYes }) => !isYes)),
    sure: sure.length / verdicts.length,
    sureAndRight: right(sure),
  }
}
