import type { Guidelines, Row } from '../rows/row.ts'
import { checkSettled, isBlank, jsonText, requireText, scalarText, setField } from '../rows/values.ts'
import type { Fields } from '../shapes/fields.ts'
import { itemsOf, uriOf } from '../shapes/reply/context.ts'
import { failureIn } from '../shapes/reply/keys.ts'
import { parseAppReply } from '../shapes/reply/parse.ts'
import { UsageError } from '../support/errors.ts'
import { isRecord } from '../support/record.ts'

/** The documents that retrieval should find, from a list of `{ doc_uri }` or of URIs. */
function toExpectedDocuments(value: unknown, what: string): { doc_uri: string }[] {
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
function toTexts(value: unknown, what: string): string[] {
  const texts = itemsOf(value, what).map((item, index) =>
    isBlank(item) ? '' : requireText(item, `${what}, item ${index + 1}`),
  )
  return texts.includes('') ? texts.filter(Boolean) : texts
}

/** One list of guidelines or named lists; `undefined` where there is no guideline at all. */
function toGuidelines(value: unknown, what: string): Guidelines | undefined {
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

/** A reference in any form of a response. An error may be just what is expected. */
export function referenceText(value: unknown, what: string): string {
  if (isRecord(value) && failureIn(value)) return jsonText(value, what)
  return scalarText(value) ?? parseAppReply(value, what).response
}

function expectedResponse(value: unknown, what: string): string | undefined {
  if (isBlank(value)) return undefined
  if (!Array.isArray(value) || value.some((item) => typeof item !== 'string')) return referenceText(value, what)
  const texts = toTexts(value, what)
  if (texts.length <= 1) return texts[0]
  throw new UsageError(
    `${what} is a list. Give one text, or name it "expected_facts" if a response must hold every item, or "acceptable_responses" if any one is right.`,
  )
}

/** Adds the row's expectations, checked. `what` names a field in errors. */
export function addExpectations(row: Row, fields: Fields, what: (field: string) => string): void {
  const read = <T>(field: string, parse: (value: unknown, what: string) => T): T | undefined =>
    fields[field] === undefined ? undefined : parse(fields[field], what(field))
  const response = read('expected_response', expectedResponse)
  const facts = read('expected_facts', toTexts)
  if (response !== undefined && facts?.length) {
    throw new UsageError(
      `${what('expected_response')} and "expected_facts" are both given. Keep one: the whole answer, or the facts that it must hold.`,
    )
  }
  if (response !== undefined) row.expected_response = response
  if (facts?.length) row.expected_facts = facts
  const documents = read('expected_retrieved_context', toExpectedDocuments)
  if (documents?.length) row.expected_retrieved_context = documents
  const guidelines = read('guidelines', toGuidelines)
  if (guidelines) row.guidelines = guidelines
}

/** Puts `acceptable_responses` in its normal form. A column of that name in any other form is the user's own. */
export function normalizeAcceptable(row: Row, what: string): void {
  const given: unknown = row.acceptable_responses
  const other = ['expected_response', 'expected_facts'].find((field) => row[field] !== undefined)
  const items = Array.isArray(given) ? given : [given]
  if (items.some((item) => !isBlank(item) && scalarText(item) === undefined) || (other && !Array.isArray(given))) return
  const texts = toTexts(items, what)
  if (texts.length === 0) delete row.acceptable_responses
  else if (other) throw new UsageError(`${what} and "${other}" are both given. Keep one of them.`)
  else row.acceptable_responses = texts
}
