import { groundedness } from '../judges/builtin/groundedness.ts'
import type { ContextInput, RowInput } from '../rows/row.ts'
import { isRecord } from '../support/checks.ts'
import { aboutResponse, retrievedBy } from './inputs.ts'
import { defineMatcher, type Matcher } from './matcher.ts'

export const toBeGroundedIn: Matcher<[context: ContextInput | object, inputs?: RowInput]> = defineMatcher(
  'expect(response).toBeGroundedIn(context)',
  (where, received, context, inputs?) => {
    // A result is never its own context: it is judged against what it retrieved.
    const isOwn = isRecord(context) && context === received
    const given = isOwn ? {} : { retrieved_context: retrievedBy(context, where) ?? (context as ContextInput) }
    return aboutResponse(where, groundedness, received, inputs, given)
  },
)
