import { definitionOf } from '../judges/definition.ts'
import type { Judge } from '../judges/judge.ts'
import type { RowInput } from '../rows/row.ts'
import { toRow } from '../shapes/normalize.ts'
import { isRecord } from '../support/checks.ts'
import { aboutResponse, rowOf } from './inputs.ts'
import { defineMatcher, type Matcher } from './matcher.ts'

function isWholeRow(received: unknown): received is RowInput {
  // The AI SDK's result has a `request` and a `response` too, but they hold metadata, and its answer is `text`.
  if (!isRecord(received) || (typeof received.text === 'string' && isRecord(received.response))) return false
  return (
    ['request', 'response', 'retrieved_context'].some((field) => field in received) ||
    ('inputs' in received && 'outputs' in received)
  )
}

export const toPassJudge: Matcher<[judge: Judge, inputs?: RowInput]> = defineMatcher(
  'expect(response).toPassJudge(judge)',
  (where, received, judge, inputs?) => {
    const definition = definitionOf(judge, `${where}: the first argument`)
    if (definition.type !== 'ANSWER' && Array.isArray(received)) {
      return { judge: definition, row: rowOf(where, inputs, { retrieved_context: received }) }
    }
    if (!isWholeRow(received)) return aboutResponse(where, judge, received, inputs)
    const { request_id, request, ...fields } = toRow(received, where)
    return { judge: definition, row: rowOf(where, inputs, request ? { request_id, request, ...fields } : fields) }
  },
)
