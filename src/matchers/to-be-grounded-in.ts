import { groundedness } from '../judges/builtin/groundedness.ts'
import type { ContextInput, RowInput } from '../rows/row.ts'
import { aboutResponse, retrievedBy, toolResultsOf } from './inputs.ts'
import { defineMatcher, type Matcher } from './matcher.ts'

export const toBeGroundedIn: Matcher<[context: ContextInput | object, inputs?: RowInput]> = defineMatcher(
  'expect(response).toBeGroundedIn(context)',
  (where, received, context, inputs?) => {
    // A result is never its own context: it is judged against what it retrieved, or else what its tools gave.
    if (typeof context === 'object' && context !== null && context === received) {
      return aboutResponse(where, groundedness, received, inputs)
    }
    const retrieved_context = retrievedBy(context, where) ?? toolResultsOf(context, where) ?? (context as ContextInput)
    return aboutResponse(where, groundedness, received, inputs, { retrieved_context })
  },
)
