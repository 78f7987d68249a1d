import { isField } from '../rows/columns.ts'
import { renameOne } from '../rows/naming.ts'
import type { Row } from '../rows/row.ts'
import { checkSettled, isBlank, isMissing, requireText, setField } from '../rows/values.ts'
import { isRecord, refuse } from '../support/checks.ts'
import { UsageError } from '../support/errors.ts'
import { responseText } from './forms.ts'
import { toChunks, toExpectedDocuments, toGuidelines, toTexts } from './lists.ts'
import { toHistory } from './messages.ts'
import { liftNested } from './mlflow.ts'
import { defaultId, readRequest } from './request.ts'

/** What a row's normal form no longer shows. */
export interface Origin {
  /** The request as the user wrote it, which is what the app gets. */
  request: unknown
  idGiven: boolean
}

/** An origin, with the row's values at the time: they tell whether the row has been changed since. */
interface Stamp extends Origin {
  id: string
  text: string
  history: Row['history']
}

const ORIGIN = Symbol.for('expect-judge.origin')

function stampOf(row: object): Stamp | undefined {
  return (row as { [ORIGIN]?: Stamp })[ORIGIN]
}

function isUnchanged(row: Record<string, unknown>, stamp: Stamp): boolean {
  return row.request === stamp.text && row.history === stamp.history
}

/** Whether `toRow` or a loader made this very object, so that its columns have their final names. */
export function isNormal(row: object): boolean {
  return stampOf(row) !== undefined
}

/** A copy made with `{ ...row }`, or a results file, loses the stamp, but a default id can still be recognised. */
function isDefaultId(id: string, row: Pick<Row, 'request' | 'history'>): boolean {
  return /^[0-9a-f]{12}(?:-\d+)?$/.test(id) && id.startsWith(defaultId(row.request, row.history))
}

/** The request as the user wrote it, and whether the user gave the row's id. */
export function originOf(row: Row): Origin {
  const stamp = stampOf(row)
  return {
    request: stamp && isUnchanged(row, stamp) ? stamp.request : row.request,
    idGiven: stamp?.id === row.request_id ? stamp.idGiven : !isDefaultId(row.request_id, row),
  }
}

/** Gives a row whose id repeats another one. */
export function renumber(row: Row, id: string): void {
  const stamp = stampOf(row)
  row.request_id = id
  if (stamp) stamp.id = id
}

function expectedResponse(value: unknown, what: string): string | undefined {
  if (isBlank(value)) return undefined
  if (!Array.isArray(value) || value.some((item) => typeof item !== 'string')) return responseText(value, what)
  const texts = toTexts(value, what)
  if (texts.length <= 1) return texts[0]
  throw new UsageError(
    `${what} is a list. Give one text, or name it "expected_facts" if a response must hold every item.`,
  )
}

function addExpectations(row: Row, fields: Record<string, unknown>, what: (field: string) => string): void {
  const response = expectedResponse(fields.expected_response, what('expected_response'))
  const facts = toTexts(fields.expected_facts, what('expected_facts'))
  if (response !== undefined && facts.length > 0) {
    throw new UsageError(
      `${what('expected_response')} and "expected_facts" are both given. Keep one: the whole answer, or the facts that it must hold.`,
    )
  }
  if (response !== undefined) row.expected_response = response
  if (facts.length > 0) row.expected_facts = facts
  const documents = toExpectedDocuments(fields.expected_retrieved_context, what('expected_retrieved_context'))
  if (documents.length > 0) row.expected_retrieved_context = documents
  const guidelines = toGuidelines(fields.guidelines, what('guidelines'))
  if (guidelines) row.guidelines = guidelines
}

/** Builds the normal form from `fields`, which have the row's names. `input` is the record that they came from. */
export function buildRow(fields: Record<string, unknown>, input: object, where: string): Row {
  const what = (field: string): string => `${where}: "${field}"`
  const question = readRequest(fields.request, what('request'))
  const history = question.history.length > 0 ? question.history : toHistory(fields.history, what('history'))
  const row: Row = { request_id: '', request: question.text }
  if (history.length > 0) row.history = history

  const earlier = stampOf(input)
  const kept = earlier && isUnchanged(fields, earlier) ? earlier : undefined
  const id = isBlank(fields.request_id) ? undefined : requireText(fields.request_id, what('request_id')).trim()
  const wasDefault = earlier !== undefined && earlier.id === id && !earlier.idGiven
  const idGiven = id !== undefined && !wasDefault && !isDefaultId(id, row)
  row.request_id = id === undefined || (wasDefault && !kept) ? defaultId(row.request, history) : id

  if (!isMissing(fields.response)) row.response = responseText(fields.response, what('response'))
  if (!isMissing(fields.retrieved_context)) {
    row.retrieved_context = toChunks(fields.retrieved_context, what('retrieved_context'))
  }
  addExpectations(row, fields, what)
  for (const name of Object.keys(fields)) if (!isField(name)) setField(row, name, fields[name])

  const request = kept ? kept.request : (fields.request ?? '')
  const stamp: Stamp = { request, idGiven, id: row.request_id, text: row.request, history: row.history }
  return Object.defineProperty(row, ORIGIN, { value: stamp })
}

/** A copy for users' code, which may then change it without changing what is judged. */
export function copyRow(row: Row): Row {
  const copy = { ...row }
  for (const field of ['history', 'retrieved_context', 'expected_facts', 'expected_retrieved_context', 'guidelines']) {
    const list = row[field]
    if (Array.isArray(list)) copy[field] = list.map((item) => (isRecord(item) ? { ...item } : item))
  }
  return copy
}

/** Refuses anything that cannot be a row. */
export function checkRecord(input: unknown, where: string): asserts input is Record<string, unknown> {
  checkSettled(input, where)
  if (!isRecord(input)) refuse(where, 'an object such as { request, response }', input)
}

/** One row given in code, whole or in part, in its normal form. With no request, `request` is `''`. */
export function toRow(input: unknown, where: string): Row {
  checkRecord(input, where)
  if (isNormal(input)) return buildRow(input, input, where)
  const fields = renameOne(input, { where })
  return buildRow(liftNested(fields, { fromOutputs: 'outputs' in input, source: where, where }), input, where)
}
