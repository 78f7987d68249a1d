import { fold } from '../rows/columns.ts'
import { NOT_RECORDED } from '../rows/notices.ts'
import type { Row, ToolCall } from '../rows/row.ts'
import { isBlank, isEmpty, isMissing } from '../rows/values.ts'
import { callsIn, listedCalls } from '../shapes/calls/calls.ts'
import { expectsCalls, normalExpectations, unreadableExpectation } from '../shapes/calls/expected.ts'
import { mergeCalls, unlistedCallNotices } from '../shapes/calls/merge.ts'
import { type Fields, parsedJson } from '../shapes/fields.ts'
import { messagesIn } from '../shapes/messages/messages.ts'
import { callsOfEntries, parseTranscript } from '../shapes/messages/transcript.ts'
import { readSpans } from '../shapes/reply/parse.ts'
import { holdsSpans, UNKNOWN_TRACE } from '../shapes/reply/run-records.ts'
import { failedState } from '../shapes/traces/mlflow.ts'
import { serializable, spansIn } from '../shapes/traces/spans.ts'
import { isUnknownNotice } from '../shapes/unknown.ts'
import { type Case, loadedCase, withFields, withUse } from './case.ts'
import type { Draft, NamedRecord, ReadOptions } from './to-case.ts'

/** The columns under which other tools list the calls that were made, folded. */
const CALL_COLUMNS: readonly string[] = ['toolcalls', 'toolscalled']
const EXPECTED_COLUMN = /^(?:expectations[./])?expectedtoolcalls$/
/** DeepEval's and Ragas's. Users have columns of these names too, so they count only beside recorded calls. */
const OTHER_EXPECTED_COLUMNS: readonly string[] = ['expectedtools', 'referencetoolcalls']
const MISSING = /^\s*(?:nan|null|<NA>)\s*$/i

function addCalls(
  { row, read }: Draft,
  columns: string[],
  { parse, isResults }: ReadOptions,
  inResponse?: ToolCall[],
): void {
  for (const name of columns.filter((column) => CALL_COLUMNS.includes(fold(column)))) {
    const cell = row[name]
    const calls = listedCalls(typeof cell === 'string' ? parse?.(cell) : cell, isResults)
    if (!calls || (name !== 'tool_calls' && row.tool_calls !== inResponse)) continue
    row.tool_calls = mergeCalls(calls, inResponse)
    read.add(name)
  }
}

function addExpectedCalls({ row, read }: Draft, columns: string[], { parse }: ReadOptions): void {
  const name =
    columns.find((column) => column === 'expected_tool_calls') ??
    columns.find((column) => EXPECTED_COLUMN.test(fold(column))) ??
    (callsIn(row) && columns.find((column) => OTHER_EXPECTED_COLUMNS.includes(fold(column))))
  const cell = name === undefined ? undefined : row[name]
  if (name === undefined || isMissing(cell)) return
  const expected = normalExpectations(typeof cell === 'string' ? (parse?.(cell) ?? cell) : cell)
  Object.assign(row, { expected_tool_calls: expected })
  if (name !== 'expected_tool_calls') read.add(name)
}

/** Fills in what the row lacks from its trace. */
function addTrace(draft: Draft, fields: Fields): void {
  const { row } = draft
  const spans = spansIn(row.trace)
  if (!spans) {
    // Any other value is a column of the user's own.
    if (!holdsSpans(parsedJson(row.trace))) return
    if (row.response === undefined) draft.trace = { error: `The trace ${UNKNOWN_TRACE}` }
    draft.notices.push({ type: 'unknown-parts', names: ['trace'] })
    return
  }
  const {
    problem,
    response,
    assistant_messages,
    retrieved_context,
    tool_calls,
    tokens,
    attachments = [],
    notices = [],
  } = readSpans(spans, 'The trace', failedState(row.trace))
  draft.trace = { tokens, error: row.response === undefined ? problem : undefined }
  if (spans.length === 0) return
  if (row.response === undefined && response !== undefined) {
    Object.assign(row, { response }, assistant_messages && { assistant_messages })
    draft.attachments.push(...attachments)
  }
  if (retrieved_context) row.retrieved_context ??= retrieved_context
  // The last completion of a run lists no calls, though the run may have had some.
  if (tool_calls && isMissing(fields.tool_calls)) row.tool_calls = mergeCalls(row.tool_calls ?? [], tool_calls)
  const listed = callsIn(row)
  draft.notices.push(...notices, ...(listed ? unlistedCallNotices(tool_calls, listed) : []))
  draft.read.add('trace')
}

/** Decides whether a row's response, transcript and trace together say that no tool was called. Its own list always does. */
function settleCalls(draft: Draft, record: Fields, { columns }: ReadOptions): void {
  const { row } = draft
  if ((row.tool_calls as unknown) === NOT_RECORDED) return void delete row.tool_calls
  if (row.tool_calls === undefined && row.conversation === undefined && draft.notices.length === 0) return
  const names = [...CALL_COLUMNS, fold(columns?.tool_calls ?? 'tool_calls')]
  const messages = messagesIn(row.conversation)
  const hasOwnList = Object.keys(record).some((name) => names.includes(fold(name)) && !isBlank(record[name]))
  if (hasOwnList) {
    // A loaded row lists the calls that were found in its record, and that record is as unknown as it was.
    if (!loadedCase(record) || !callsIn(row)?.length)
      draft.notices = draft.notices.filter((notice) => !isUnknownNotice(notice))
    return
  }
  if (messages) draft.notices.push(...(callsOfEntries(parseTranscript(messages, '"conversation"')).notices ?? []))
  if (row.tool_calls?.length !== 0) return
  if (draft.notices.some(isUnknownNotice)) delete row.tool_calls
  else draft.isCallFreeTranscript = messages !== undefined && !draft.read.has('trace')
}

/** Puts a row's calls, its trace and its expected calls in their normal form, where those columns hold such values. */
export function addAgentFields(
  draft: Draft,
  { record, fields }: NamedRecord,
  options: ReadOptions,
  callsInResponse?: ToolCall[],
): void {
  const { row } = draft
  const { variables = [], hasApp } = options
  const columns = Object.keys(row).filter((name) => /tool/i.test(name) && !variables.includes(name))
  if (columns.length > 0) addCalls(draft, columns, options, callsInResponse)
  if (row.trace !== undefined && !variables.includes('trace')) {
    if (!hasApp) addTrace(draft, fields)
    row.trace = serializable(row.trace)
  }
  if (!hasApp) settleCalls(draft, record, options)
  if (columns.length > 0) addExpectedCalls(draft, columns, options)
}

/**
 * Claims `expected_tool_calls` for a set that checks calls. Where other rows have expectations, a cell such as "ask
 * first" becomes its row's error, so that it cannot switch the check off.
 */
export function withExpectedCalls(cases: readonly Case[]): readonly Case[] {
  if (!cases.some(({ row }) => expectsCalls(row))) return cases
  const marked = cases.map((testCase) => {
    const cell: unknown = testCase.row.expected_tool_calls
    if (isEmpty(cell) || expectsCalls(testCase.row) || (typeof cell === 'string' && MISSING.test(cell))) return testCase
    return withFields(testCase, { expected_tool_calls: unreadableExpectation(cell) as Row['expected_tool_calls'] })
  })
  const isRead = marked.every(({ row }) => isEmpty(row.expected_tool_calls) || expectsCalls(row))
  return isRead ? marked.map((testCase) => withUse(testCase, 'field', 'expected_tool_calls')) : marked
}
