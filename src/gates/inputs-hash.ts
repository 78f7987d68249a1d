import { alternativesIn } from '../judges/inputs.ts'
import type { Row } from '../rows/row.ts'
import { isRecord } from '../support/checks.ts'
import { hash } from '../support/hash.ts'

/** By code unit, since a locale's order would differ between machines. */
export const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b)

/** An object's entries in that order. */
export const sortedEntries = <T>(record: Record<string, T>): [string, T][] =>
  Object.entries(record).sort(([a], [b]) => compareText(a, b))

/** A hash of what a row asks and expects. A row whose hash has changed is another question. */
export function inputsHash(row: Row, globalGuidelines?: string): string {
  const inputs = [
    row.request,
    row.history?.map(({ role, content }) => [role, content]),
    row.expected_response,
    row.expected_facts,
    row.expected_retrieved_context?.map(({ doc_uri }) => doc_uri),
    isRecord(row.guidelines) ? sortedEntries(row.guidelines) : row.guidelines,
    globalGuidelines,
    // Only where it is there, so that other rows keep their hashes.
    ...(alternativesIn(row) ? [alternativesIn(row)] : []),
  ]
  // Git may check one file out with either line end.
  return hash(JSON.stringify(inputs).replaceAll('\\r\\n', '\\n'), 12)
}
