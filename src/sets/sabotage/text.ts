import { hasInput, inputText } from '../../judges/inputs.ts'
import type { Row } from '../../rows/row.ts'

const DECLINES =
  /\b(?:(?:I|we) (?:really )?(?:can(?:not|['’]t)|could(?: not|n['’]t)|do(?: not|n['’]t) (?:know|have)|won['’]t|will not)|(?:unable|not able) to)\b/i

/** Whether an answer declines, so that another refusal, or a lost context, would not make it worse. */
export function declines(text: string): boolean {
  return DECLINES.test(text.slice(0, 120))
}

/** A text's longer words and its numbers. */
export function wordsOf(text: string): Set<string> {
  return new Set(text.toLowerCase().match(/\p{L}{4,}|\p{N}+/gu))
}

/** The share of `words` that are among `others`. With no words it is 0. */
export function overlap(words: Set<string>, others: Set<string>): number {
  return [...words].filter((word) => others.has(word)).length / (words.size || 1)
}

/** The text of an input, or `''` where the row has none. */
export function textOf(row: Row, input: 'expected_response' | 'retrieved_context'): string {
  return hasInput(row, input) ? inputText(row, input) : ''
}
