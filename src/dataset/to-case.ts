import {
  ATTACHMENT_COLUMNS,
  type Attachment,
  attachmentsOf,
  isAttachmentList,
  setAttachments,
} from '../rows/attachments.ts'
import { type Columns, columnFor, isDetectedByValue, isField, matchField } from '../rows/columns.ts'
import type { Notice } from '../rows/notices.ts'
import { isResultColumn, type Row, textsIn } from '../rows/row.ts'
import { SCRIPT_COLUMN, scriptOf } from '../rows/script.ts'
import { checkSettled, isBlank, isMissing, requireText, scalarText, setField } from '../rows/values.ts'
import { listedCalls } from '../shapes/calls/calls.ts'
import { type Fields, fieldsOf } from '../shapes/fields.ts'
import { attachedTo, mediaInText } from '../shapes/messages/attachments.ts'
import { messagesIn, toHistory } from '../shapes/messages/messages.ts'
import { attachmentsIn, parseTranscript } from '../shapes/messages/transcript.ts'
import { toChunks } from '../shapes/reply/context.ts'
import { parseAppReply } from '../shapes/reply/parse.ts'
import { replyOf } from '../shapes/reply/reply.ts'
import { storable, storableText } from '../shapes/storable.ts'
import { refuse } from '../support/checks.ts'
import { unlessMisuse } from '../support/errors.ts'
import { isRecord } from '../support/record.ts'
import { addAgentFields } from './agent-fields.ts'
import { type Case, type Column, type Dialogue, loadedCase } from './case.ts'
import { isFromTranscript, liftConversation, readDialogue } from './conversation.ts'
import { addExpectations, normalizeAcceptable } from './expectations.ts'
import { defaultId, hasOwnId } from './ids.ts'
import { liftNested } from './mlflow.ts'
import { renameOne } from './plan-columns.ts'
import { dropStaleReference, hasSameReference, withReferences } from './references.ts'
import { hiddenKeys, readRequest, requestAttachments } from './request.ts'

/** What the reader of a row must know of its set or its judge. */
export interface ReadOptions {
  /** The columns that judges' prompts name. They are the user's own, whatever field they look like. */
  variables?: readonly string[]
  /** An app will answer the row, so a stored response, transcript or trace is some other app's. */
  hasApp?: boolean
  /** A model plays the user, so a row with a goal needs no request. */
  simulates?: boolean
  /** Only scorers read the rows. They take any value, so none is refused and no column's meaning is guessed. */
  onlyScored?: boolean
  columns?: Columns | undefined
  /** The rows come from our own results file. */
  isResults?: boolean
  /** Reads the list or the object that a cell of a file spells. */
  parse?: (cell: string) => unknown
}

/** A record whose columns have been named. */
export interface NamedRecord {
  /** As it was written. */
  record: Fields
  /** Under the row's names. */
  fields: Fields
  /** What is already known of some columns. */
  columns?: Record<string, Partial<Column>>
  notices?: Notice[]
  hasBlankCalls?: boolean
}

/** A case while it is being built. `read` has the user's own columns that went into a field. */
export interface Draft {
  row: Row
  read: Set<string>
  notices: Notice[]
  /** Those of the stored response or trace. */
  attachments: Attachment[]
  trace?: Case['trace']
  isCallFreeTranscript?: boolean
}

/** Adds a stored response, with the context and the calls that it holds. A part that nothing reads becomes a column. */
function addResponse({ row, read, notices, attachments }: Draft, fields: Fields, what: string): void {
  if (typeof fields.response === 'string') return void Object.assign(row, replyOf(fields.response))
  const {
    tokens: _,
    isQuotedContext: __,
    unread = [],
    notices: own = [],
    attachments: attached = [],
    ...reply
  } = parseAppReply(fields.response, what)
  notices.push(...own)
  attachments.push(...attached)
  Object.assign(row, reply)
  const given = fieldsOf(fields.response)
  // The keys of `{ response, ... }` are columns too.
  for (const name of Object.keys(given)) if (fields[name] === given[name] && !unread.includes(name)) read.add(name)
  for (const path of unread.filter((name) => !Object.hasOwn(fields, name))) {
    row[`response.${path}`] = path.split('.').reduce((value: unknown, key) => Object(value)[key], given)
  }
}

/** Whether a column such as `conversation`, which users also have for other things, holds that field's kind of value. */
function holdsItsField(row: Row, name: string, dialogue: Dialogue): boolean {
  if (name === 'acceptable_responses' || name === 'assistant_messages') return textsIn(row, name) !== undefined
  if (ATTACHMENT_COLUMNS.includes(name)) return isAttachmentList(row[name])
  if (name === SCRIPT_COLUMN) return scriptOf(row) !== undefined
  if (name === 'tool_calls') return listedCalls(row.tool_calls) !== undefined
  if (name !== 'conversation') return false
  return dialogue.kind === 'scripted' ? isFromTranscript(row) : dialogue.before !== undefined
}

/** A column's value as the user wrote it. For a loaded row that has not been changed, that is its file's. */
function writtenValue({ record, fields }: NamedRecord, name: string, loaded: Case | undefined): unknown {
  const earlier = loaded?.columns.get(name)
  if (earlier && record[name] === loaded?.row[name]) return earlier.written
  return isDetectedByValue(name) && !isMissing(record[name]) ? record[name] : fields[name]
}

/** Gives each column its use. A later step over the whole set can still claim one that is `unread`. */
function columnsOf(
  { row, read }: Draft,
  named: NamedRecord,
  { input, dialogue }: Pick<Case, 'input' | 'dialogue'>,
  { variables = [], hasApp }: ReadOptions,
): Map<string, Column> {
  const loaded = loadedCase(named.record)
  const isVariable = (name: string): boolean =>
    variables.some((variable) => !isField(variable) && (name === variable || name.startsWith(`${variable}.`)))
  const keepsReference = loaded && hasSameReference(row, loaded.row)
  const useOf = (name: string, { use, header = name }: Partial<Column>): Column['use'] => {
    if (use === 'reference' && keepsReference) return use
    if (name === 'response' && hasApp) return isVariable(header) ? 'variable' : 'unread'
    if (isVariable(name)) return 'variable'
    if (isField(name) || read.has(name) || holdsItsField(row, name, dialogue)) return 'field'
    if (use === 'field' && name !== 'conversation') return use
    return isResultColumn(name) ? 'result' : 'unread'
  }
  const columns = new Map<string, Column>()
  const names = Object.keys(row)
  // A column of `null` is not in the row, and a scorer still gets it.
  const addIfNull = ({ written }: Partial<Column>, name: string): unknown => written === null && names.push(name)
  loaded?.columns.forEach(addIfNull)
  for (const name in named.columns) addIfNull(named.columns[name] as Partial<Column>, name)
  for (const name of names) {
    const own = named.columns && Object.hasOwn(named.columns, name) ? named.columns[name] : undefined
    const known = loaded ? { ...loaded.columns.get(name), ...own } : (own ?? {})
    if (loaded && named.record[name] !== loaded.row[name]) delete known.typed
    const parts = name === 'request' && !hasApp ? hiddenKeys(input).map((key) => `request.${key}`) : []
    // Every cell gets one of these. Made with a spread, each would take several times the memory.
    const column: Column = {
      written: own && 'written' in own ? own.written : writtenValue(named, name, loaded),
      use: useOf(name, known),
      unreadParts: name === 'request' ? parts : known.unreadParts?.filter((path) => !isVariable(path)),
      header: known.header,
      mayBeReference: known.mayBeReference,
      typed: known.typed,
    }
    columns.set(name, column)
  }
  return columns
}

/** What a row's simulated user wants. */
export const goalOf = (fields: Fields): string | undefined => scalarText(fields[columnFor(fields, 'goal')])

/** Fields in which a value that judges would refuse, such as the bytes of a PDF in a request, is shown as text. */
function withAnyValues(fields: Fields): Fields {
  const { request, response, expected_response: reference } = fields
  const isUnreadable = isRecord(response) && !unlessMisuse(() => parseAppReply(response, ''))
  return {
    ...fields,
    request: storable(request),
    ...(isUnreadable && { response: storableText(response) }),
    ...(typeof reference === 'object' && { expected_response: storableText(reference) }),
  }
}

/** Gathers a row's attachments. Those of a loaded row go with the request or the response that the user has replaced. */
function addAttachments(
  { row, attachments }: Draft,
  { input, history }: Fields,
  dialogue: Dialogue,
  loaded?: Case,
): void {
  const transcript = dialogue.before && messagesIn(row.conversation)
  const kept = attachmentsOf(row).filter(({ of }) => !loaded || row[of] === loaded.row[of])
  setAttachments(
    row,
    kept.concat(
      requestAttachments(input),
      history === undefined ? [] : requestAttachments(history),
      transcript ? attachmentsIn(parseTranscript(transcript, '"conversation"')) : [],
      attachments,
      attachedTo('response', mediaInText(row.response ?? '')),
    ),
  )
}

/** Builds the case of a record. */
export function buildCase(named: NamedRecord, where: string, options: ReadOptions): Case {
  const { record } = named
  const { variables = [], hasApp, simulates, onlyScored } = options
  const fields = onlyScored ? withAnyValues(named.fields) : named.fields
  const what = (field: string): string => `${where}: "${field}"`
  // With no request, the simulated user opens the conversation, and the row is known by its goal.
  const request = simulates && isBlank(fields.request) ? goalOf(fields) : fields.request
  const question = readRequest(request, what('request'))
  const history = question.history.length > 0 ? question.history : toHistory(fields.history, what('history'))

  const loaded = loadedCase(record)
  const isSameRequest = loaded !== undefined && request === loaded.row.request && fields.history === loaded.row.history
  const id = isBlank(fields.request_id) ? undefined : requireText(fields.request_id, what('request_id')).trim()
  // A default id follows its request when the user edits a loaded row.
  const isStaleId = loaded !== undefined && !loaded.idGiven && loaded.row.request_id === id && !isSameRequest
  const row: Row = {
    request_id: id === undefined || isStaleId ? defaultId(question.text || (goalOf(fields) ?? ''), history) : id,
    request: question.text,
    ...(history.length > 0 && { history }),
  }

  const draft: Draft = {
    row,
    read: new Set(),
    attachments: [],
    notices: [...(loaded?.notices ?? []), ...(named.notices ?? [])],
  }
  if (!isMissing(fields.response)) addResponse(draft, fields, what('response'))
  if (!isMissing(fields.retrieved_context)) {
    row.retrieved_context = toChunks(fields.retrieved_context, what('retrieved_context'))
  }
  addExpectations(row, fields, what)

  const callsInResponse = row.tool_calls
  for (const name of Object.keys(fields)) if (!isField(name)) setField(row, name, fields[name])
  if ('acceptable_responses' in row && !variables.includes('acceptable_responses')) {
    normalizeAcceptable(row, what('acceptable_responses'))
  }
  if (loaded) dropStaleReference(row, record, loaded)
  addAgentFields(draft, { record, fields }, options, callsInResponse)
  for (const name of variables.filter(isDetectedByValue)) {
    if (!isMissing(record[name]) && row[name] !== undefined) setField(row, name, writtenValue(named, name, loaded))
  }
  // The response's own calls are not lost to a column that only has their name.
  if (callsInResponse?.length && !listedCalls(row.tool_calls)) row['response.tool_calls'] = callsInResponse

  const written = isBlank(named.fields.request) && simulates ? request : named.fields.request
  const input = isSameRequest ? loaded.input : (written ?? (named.columns?.request?.written === null ? null : ''))
  const dialogue = readDialogue(row, hasApp)
  if (!onlyScored) addAttachments(draft, { input, history: fields.history }, dialogue, loaded)
  return {
    row,
    input,
    idGiven: id !== undefined && !isStaleId && hasOwnId(row),
    columns: columnsOf(draft, named, { input, dialogue }, options),
    dialogue,
    notices: draft.notices,
    trace: draft.trace,
    isCallFreeTranscript: draft.isCallFreeTranscript || loaded?.isCallFreeTranscript,
    hasBlankCalls: !hasApp && (named.hasBlankCalls || loaded?.hasBlankCalls),
  }
}

/** Refuses anything that cannot be a row. */
export function checkRecord(input: unknown, where: string): asserts input is Fields {
  checkSettled(input, where)
  if (!isRecord(input)) refuse(where, 'an object such as { request, response }', input)
}

/** The case of one row given in code, whole or in part, as a matcher or `judge.run` has it. With no request, that is `''`. */
export function toCase(record: unknown, where: string, variables?: readonly string[]): Case {
  checkRecord(record, where)
  let fields = record
  if (!loadedCase(record)) {
    const column = Object.keys(record).find((name) => matchField(name)?.field === 'request')
    const lifted = liftNested(renameOne(record, { where }), { fromOutputs: 'outputs' in record, source: where, where })
    fields = liftConversation(lifted, { column, variables, hasApp: false }, where)
  }
  return withReferences([buildCase({ record, fields }, where, { variables })], { variables })[0] as Case
}
