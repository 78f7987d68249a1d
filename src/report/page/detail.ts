import { measuredValues } from '../../measures/list.ts'
import type { RowResult } from '../../measures/result.ts'
import type { Chunk, Row } from '../../rows/row.ts'
import { percent } from '../../support/text.ts'
import { dotted, latency, whole } from '../view/format.ts'
import type { Entry } from './data.ts'
import { type Child, element } from './dom.ts'
import { chunkVerdicts, rowVerdicts } from './verdicts.ts'

const section = (title: string, ...children: Child[]): HTMLElement =>
  element('section', 'part', element('h4', '', title), ...children)

function prose(text: string): HTMLElement {
  return text ? element('p', { className: 'prose', dir: 'auto' }, text) : element('p', 'muted', 'Empty')
}

const bullets = (items: string[]): HTMLElement =>
  element('ul', 'prose', ...items.map((item) => element('li', '', item)))

function guidelineItems(guidelines: NonNullable<Row['guidelines']>): string[] {
  if (Array.isArray(guidelines)) return guidelines
  return Object.entries(guidelines).flatMap(([group, list]) => list.map((rule) => `${group}: ${rule}`))
}

function inputParts(result: RowResult): Child[] {
  const { row } = result
  const {
    request_id: _id,
    retrieved_context: chunks,
    request,
    history,
    response,
    expected_response: expected,
    expected_facts: facts,
    expected_retrieved_context: documents,
    guidelines,
    ...others
  } = row
  const found = new Set(chunks?.map(({ doc_uri }) => doc_uri))
  const uris = documents?.map(({ doc_uri }) => (!chunks || found.has(doc_uri) ? doc_uri : `${doc_uri} (not retrieved)`))
  const measured = Object.entries(measuredValues(result)).map(
    ([name, value]) => `${name.replace('document_', '')} ${percent(value)}`,
  )
  const columns = Object.entries(others).map(
    ([name, value]) => `${name}: ${typeof value === 'string' ? value : JSON.stringify(value)}`,
  )
  return [
    history && section('Earlier turns', ...history.map(({ role, content }) => prose(`${role}: ${content}`))),
    request && section('Request', prose(request)),
    response !== undefined && section('Response', prose(response)),
    expected !== undefined && section('Expected response', prose(expected)),
    facts && section('Expected facts', bullets(facts)),
    uris && section(dotted('Expected documents', ...measured), bullets(uris)),
    guidelines && section('Guidelines', bullets(guidelineItems(guidelines))),
    columns.length > 0 && section('Other columns', bullets(columns)),
  ]
}

function chunkPart({ result }: Entry, { doc_uri, content }: Chunk, index: number): HTMLElement {
  // A URI is shown and never linked: it is the user's data, and may be a `javascript:` one.
  const source = element('p', 'muted small', dotted(`Chunk ${index + 1}`, doc_uri))
  const text = element('div', '', source, content !== undefined && prose(content))
  const verdicts = chunkVerdicts(result, index)
  return element('div', 'chunk', text, verdicts.length > 0 && element('div', '', ...verdicts))
}

function contextPart(entry: Entry): Child {
  const chunks = entry.result.row.retrieved_context
  if (!chunks) return undefined
  const parts = chunks.map((chunk, index) => chunkPart(entry, chunk, index))
  return section('Retrieved context', ...parts, parts.length === 0 && element('p', 'muted', 'Nothing was found.'))
}

function footer({ result, setName }: Entry): string {
  const { row, latencySeconds, tokens, assertion, passed } = result
  return dotted(
    setName,
    assertion?.matcher,
    `id ${row.request_id}`,
    latencySeconds !== undefined && latency(latencySeconds),
    tokens?.total !== undefined && `${whole(tokens.total)} tokens`,
    passed ? 'its own test passed' : 'its own test failed',
  )
}

/** All that is known of a row: its inputs beside its verdicts. Chunks with verdicts of their own take the full width. */
export function rowDetail(entry: Entry): HTMLElement {
  const areChunksRated = Object.values(entry.result.judges).some(({ chunks }) => chunks?.length)
  const context = contextPart(entry)
  const inputs = element('div', '', ...inputParts(entry.result), !areChunksRated && context)
  return element(
    'div',
    'detail',
    element('div', 'sides', inputs, section('Verdicts', ...rowVerdicts(entry))),
    areChunksRated && context,
    element('p', 'muted small', footer(entry)),
  )
}
