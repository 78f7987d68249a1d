import { measuredValues } from '../../measures/list.ts'
import type { Chunk, Row } from '../../rows/row.ts'
import { percent } from '../../support/text.ts'
import { dotted } from '../view/format.ts'
import type { Entry } from './data.ts'
import { type Child, element, prose, section } from './dom.ts'
import { formedFields, otherColumns } from './fields.ts'
import { chunkVerdicts } from './verdicts.ts'

const bullets = (items: string[]): HTMLElement =>
  element('ul', 'prose', ...items.map((item) => element('li', { dir: 'auto' }, item)))

function guidelineItems(guidelines: NonNullable<Row['guidelines']>): string[] {
  if (Array.isArray(guidelines)) return guidelines
  return Object.entries(guidelines).flatMap(([group, list]) => list.map((rule) => `${group}: ${rule}`))
}

function documentsPart({ result, isShortened }: Entry): Child {
  const { retrieved_context: chunks, expected_retrieved_context: documents } = result.row
  const found = new Set(chunks?.map(({ doc_uri }) => doc_uri))
  const isMissing = (uri: string): boolean => Boolean(chunks) && !isShortened && !found.has(uri)
  const uris = documents?.map(({ doc_uri }) => (isMissing(doc_uri) ? `${doc_uri} (not retrieved)` : doc_uri))
  const measured = Object.entries(measuredValues(result)).map(
    ([name, value]) => `${name.replace('document_', '')} ${percent(value)}`,
  )
  return uris && section(dotted('Expected documents', ...measured), bullets(uris))
}

/** What a row sets out beside its request: what it expects, and what its user goes on to say. */
export function expectationParts(entry: Entry): Child[] {
  const { row } = entry.result
  const { expected_response: expected, expected_facts: facts, guidelines } = row
  const { acceptable_responses: acceptable, follow_ups: followUps = [], goal, persona } = formedFields(row)
  const columns = otherColumns(row).map(
    ([name, value]) => `${name}: ${typeof value === 'string' ? value : JSON.stringify(value)}`,
  )
  return [
    expected !== undefined && section('Expected response', prose(expected)),
    acceptable && section('Acceptable responses', bullets(acceptable)),
    facts && section('Expected facts', bullets(facts)),
    documentsPart(entry),
    guidelines && section('Guidelines', bullets(guidelineItems(guidelines))),
    goal && section('Goal', prose(goal)),
    persona && section('Persona', prose(persona)),
    followUps.length > 0 && section('Follow-ups', bullets(followUps)),
    columns.length > 0 && section('Other columns', bullets(columns)),
  ]
}

function chunkPart(entry: Entry, { doc_uri, content }: Chunk, index: number): HTMLElement {
  // A URI is shown and never linked: it is the user's data, and may be a `javascript:` one.
  const source = element('p', 'muted small', dotted(`Chunk ${index + 1}`, doc_uri))
  const text = element('div', '', source, content !== undefined && prose(content))
  const verdicts = chunkVerdicts(entry, index)
  return element('div', 'chunk', text, verdicts.length > 0 && element('div', '', ...verdicts))
}

/** The row's chunks, each with its own verdicts. */
export function contextPart(entry: Entry): Child {
  const { row, storedContext } = entry.result
  if (!row.retrieved_context) return undefined
  const parts = row.retrieved_context.map((chunk, index) => chunkPart(entry, chunk, index))
  const title = dotted('Retrieved context', storedContext && 'stored in the row, since the app gave none')
  return section(title, ...parts, parts.length === 0 && element('p', 'muted', 'Nothing was found.'))
}
