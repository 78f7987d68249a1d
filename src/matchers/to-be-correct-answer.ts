import { correctness } from '../judges/builtin/correctness.ts'
import type { RowInput } from '../rows/row.ts'
import { isRecord, refuse } from '../support/checks.ts'
import { aboutResponse } from './inputs.ts'
import { defineMatcher, type Matcher } from './matcher.ts'

export const toBeCorrectAnswer: Matcher<[expected: string | readonly string[], inputs?: RowInput]> = defineMatcher(
  'expect(response).toBeCorrectAnswer(expected)',
  (where, received, expected, inputs?) => {
    if (isRecord(expected)) refuse(`${where}: the first argument`, 'a text, or a list of facts', expected)
    return aboutResponse(where, correctness, received, inputs, {
      expected_response: Array.isArray(expected) ? undefined : (expected as string),
      acceptable_responses: undefined,
      expected_facts: Array.isArray(expected) ? expected : undefined,
    })
  },
)
