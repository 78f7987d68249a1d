import type { Chunk, Row, ToolCall } from '../../rows/row.ts'
import { valueText } from '../../shapes/asymmetric.ts'
import { callsIn } from '../../shapes/calls.ts'
import { expectsCalls } from '../../shapes/expected-calls.ts'

/** What tools gave, as chunks. Their arguments are left out: the model wrote those, so they support nothing. */
export function resultsOf(calls: readonly ToolCall[]): Chunk[] {
  return calls.flatMap(({ name, result, error }) => {
    if (error === undefined && result === undefined) return []
    const text = typeof result === 'string' ? result : valueText(result)
    return { doc_uri: name, content: error === undefined ? text : `The call of ${name} failed: ${error}` }
  })
}

/** The results of a row's tools, where it is an agent's: it made a call, or says which it expects. */
export function toolResultsIn(row: Row): Chunk[] | undefined {
  const calls = callsIn(row)
  return calls && (calls.length > 0 || expectsCalls(row)) ? resultsOf(calls) : undefined
}
