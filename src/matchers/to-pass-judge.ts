import { definitionOf } from '../judges/definition.ts'
import { variablesOf } from '../judges/inputs.ts'
import type { Judge } from '../judges/judge.ts'
import type { RowInput } from '../rows/row.ts'
import { toRow } from '../shapes/normalize.ts'
import { aboutResponse, isWholeRow, retrievedBy, rowFrom, rowOf } from './inputs.ts'
import { defineMatcher, type Matcher } from './matcher.ts'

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
