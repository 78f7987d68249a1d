import { definitionOf } from '../judges/definition.ts'
import { variablesOf } from '../judges/inputs.ts'
import type { Judge } from '../judges/judge.ts'
import type { RowInput } from '../rows/row.ts'
import { messagesIn } from '../shapes/conversation.ts'
import { toRow } from '../shapes/normalize.ts'
import { sourceResult } from '../shapes/reply.ts'
import { hasStream } from '../shapes/stream.ts'
import { isRecord } from '../support/checks.ts'
import { aboutResponse, retrievedBy, rowFrom, rowOf } from './inputs.ts'
import { defineMatcher, type Matcher } from './matcher.ts'

function isWholeRow(received: unknown, where: string): received is RowInput {
  if (!isRecord(received) || 'textStream' in received) return false
  // The AI SDK's result has a `request` and a `response` too, but they hold metadata.
  if (sourceResult(received, `${where}: the received value`)) return false
  if (hasStream(received)) return 'request' in received && 'response' in received
  return (
    ['request', 'response', 'retrieved_context'].some((field) => field in received) ||
    ('inputs' in received && 'outputs' in received) ||
    messagesIn(received.conversation) !== undefined
  )
}

export const toPassJudge: Matcher<[judge: Judge, inputs?: RowInput]> = defineMatcher(
  'expect(response).toPassJudge(judge)',
  (where, received, judge, inputs?) => {
    const definition = definitionOf(judge, `${where}: the first argument`)
    if (definition.type !== 'ANSWER' && Array.isArray(received)) {
      return { judge: definition, row: rowOf(where, inputs, { retrieved_context: received }, definition) }
    }
    if (!isWholeRow(received, where)) return aboutResponse(where, judge, received, inputs)
    const row = rowFrom(received.response, `${where}: "response"`, (response) => {
      const whole = response === received.response ? received : { ...received, response }
      const { request_id, request, ...fields } = toRow(whole, where, variablesOf(definition))
      const retrieved_context = fields.retrieved_context ?? retrievedBy(whole, where)
      return rowOf(where, inputs, request ? { request_id, request, ...fields } : fields, definition, {
        retrieved_context,
      })
    })
    return { judge: definition, row }
  },
)
