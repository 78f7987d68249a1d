import { listNames } from '../rows/naming.ts'
import type { Chunk, Guidelines } from '../rows/row.ts'
import { checkSettled, isBlank, isMissing, requireText, scalarText, setField } from '../rows/values.ts'
import { isRecord, refuse } from '../support/checks.ts'
import { UsageError } from '../support/errors.ts'

const CONTENT_KEYS = ['content', 'pageContent', 'page_content', 'text', 'chunk_text']
const URI_KEYS = ['doc_uri', 'docUri', 'uri', 'url', 'source']
const ID_KEYS = ['doc_id', 'id']

function firstText(record: unknown, keys: readonly string[]): string | undefined {
  if (!isRecord(record)) return undefined
  for (const key of keys) {
    const text = scalarText(record[key])?.trim()
    if (text) return text
  }
  return undefined
}

function uriOf(document: Record<string, unknown>): string | undefined {
  return firstText(document, URI_KEYS) ?? firstText(document.metadata, URI_KEYS)
}

/** The items of a list. Anything else is a list of one. */
function itemsOf(value: unknown, what: string): unknown[] {
  checkSettled(value, what)
  return Array.isArray(value) ? Array.from(value) : [value]
}

function toChunk(item: unknown, what: string): Chunk {
  const text = scalarText(item)
  if (text !== undefined) return { content: text }
  checkSettled(item, what)
  // LangChain's searches with scores give [document, score].
  if (Array.isArray(item) && item.length === 2 && isRecord(item[0]) && typeof item[1] === 'number') {
    return toChunk(item[0], what)
  }
  if (!isRecord(item)) return refuse(what, 'text, { content, doc_uri } or a LangChain document', item)
  const doc_uri = uriOf(item)
  const key = CONTENT_KEYS.find((name) => !isMissing(item[name]))
  if (key) {
    const content = requireText(item[key], `${what}: "${key}"`)
    return doc_uri === undefined ? { content } : { doc_uri, content }
  }
  // Text under a name that we do not know must not be dropped as if the chunk had none.
  const unread = Object.keys(item).filter((name) => !URI_KEYS.includes(name) && !ID_KEYS.includes(name))
  const hasProse = unread.some((name) => name !== 'title' && /\S\s+\S/.test(scalarText(item[name]) ?? ''))
  if (doc_uri !== undefined && !hasProse) return { doc_uri }
  const found = Object.keys(item).length > 0 ? `, only ${listNames(Object.keys(item))}` : ''
  throw new UsageError(`${what} has no "content"${found}. Give each chunk as text, or as { content, doc_uri }.`)
}

/** Retrieved context as chunks: from a list of `{ doc_uri, content }`, LangChain documents or texts, or from one. */
export function toChunks(value: unknown, where: string): Chunk[] {
  if (isMissing(value)) refuse(where, 'text or a list of chunks ([] where retrieval found nothing)', value)
  if (isBlank(value)) return []
  return itemsOf(value, where).map((item, index) => toChunk(item, `${where}, chunk ${index + 1}`))
}

/** The documents that retrieval should find, from a list of `{ doc_uri }` or of URIs. */
export function toExpectedDocuments(value: unknown, what: string): { doc_uri: string }[] {
  // No URI holds a line break, so a cell with one URI on each line has one reading.
  const items = typeof value === 'string' ? value.split('\n') : itemsOf(value, what)
  return items
    .filter((item) => !isBlank(item))
    .map((item, index) => {
      const doc_uri = isRecord(item) ? uriOf(item) : scalarText(item)?.trim()
      if (doc_uri) return { doc_uri }
      throw new UsageError(`${what}, item ${index + 1} has no "doc_uri". Give each one as a URI, or as { doc_uri }.`)
    })
}

/** A list of texts, without its blank items. One text is one item, and is never split. */
export function toTexts(value: unknown, what: string): string[] {
  const texts = itemsOf(value, what).map((item, index) =>
    isBlank(item) ? '' : requireText(item, `${what}, item ${index + 1}`),
  )
  return texts.includes('') ? texts.filter(Boolean) : texts
}

/** One list of guidelines or named lists; `undefined` where there is no guideline at all. */
export function toGuidelines(value: unknown, what: string): Guidelines | undefined {
  checkSettled(value, what)
  if (!isRecord(value)) {
    const list = toTexts(value, what)
    return list.length > 0 ? list : undefined
  }
  const groups: Record<string, string[]> = {}
  for (const [name, group] of Object.entries(value)) {
    const list = toTexts(group, `${what}, group "${name}"`)
    if (list.length > 0) setField(groups, name, list)
  }
  return Object.keys(groups).length > 0 ? groups : undefined
}
