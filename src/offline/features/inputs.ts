import type { Row } from '../../rows/row.ts'
import { isForeign, requireEnglish } from '../text/language.ts'
import type { Passage } from '../text/passage.ts'
import { readPassage } from '../text/read.ts'

/** A row's response, which must be English. */
export function responseOf({ response = '' }: Row): string {
  requireEnglish('response', response)
  return response
}

/** A row's request, for a judge that can do without it: one that cannot be read counts as none. */
export function readRequest({ request }: Row): Passage {
  return readPassage(isForeign(request) ? '' : request)
}

/** A row's chunks as they are written. */
export function contextOf({ retrieved_context: chunks = [] }: Row): string {
  return chunks.map(({ content }) => content ?? '').join('\n\n')
}

/** A row's chunks as one text, which must be English. */
export function readContext(row: Row): Passage {
  const text = contextOf(row)
  requireEnglish('retrieved context', text)
  return readPassage(text)
}

/** What a row expects: its facts, each of which must hold, or its one expected response. */
export function referencesOf(row: Row): string[] {
  return row.expected_facts?.length ? row.expected_facts : [row.expected_response ?? '']
}
