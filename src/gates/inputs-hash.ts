import { alternativesIn } from '../judges/inputs.ts'
import type { Row } from '../rows/row.ts'
import { openingOf, scriptOf } from '../rows/script.ts'
import { expectsCalls } from '../shapes/calls/expected.ts'
import { storable } from '../shapes/storable.ts'
import { isRecord } from '../support/checks.ts'
import { hash } from '../support/hash.ts'

/** By code unit, since a locale's order would differ between machines. */
export const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b)

/** An object's entries in that order. */
export const sortedEntries = <T>(record: Record<string, T>): [string, T][] =>
  Object.entries(record).sort(([a], [b]) => compareText(a, b))

const withoutBigInt = (_: string, value: unknown): unknown => (typeof value === 'bigint' ? String(value) : value)

/** `agent` leaves out the `expected` column, and `basic` also acceptable responses, expected tool calls and a script. */
export type HashedInputs = 'basic' | 'agent' | 'all'

/** A hash of what a row asks and expects. A row whose hash has changed is another question. */
export function inputsHash(row: Row, globalGuidelines?: string, covers: HashedInputs = 'all'): string {
  // The later turns of a conversation come from the app and the simulated user, and differ between runs.
  const { request, history } = openingOf(row)
  const { follow_ups, goal, persona } = scriptOf(row) ?? {}
  const inputs: unknown[] = [
    request,
    history?.map(({ role, content }) => [role, content]),
    row.expected_response,
    row.expected_facts,
    row.expected_retrieved_context?.map(({ doc_uri }) => doc_uri),
    isRecord(row.guidelines) ? sortedEntries(row.guidelines) : row.guidelines,
    globalGuidelines,
  ]
  // Only where they are there, so that other rows keep their hashes.
  if (covers !== 'basic') {
    if (alternativesIn(row)) inputs.push(alternativesIn(row))
    if (expectsCalls(row)) inputs.push({ calls: JSON.stringify(row.expected_tool_calls, withoutBigInt) })
    if (follow_ups || goal) inputs.push({ follow_ups, goal, persona })
    if (covers === 'all' && row.expected !== undefined) inputs.push({ expected: storable(row.expected) })
  }
  // Git may check one file out with either line end.
  return hash(JSON.stringify(inputs).replaceAll('\\r\\n', '\\n'), 12)
}
