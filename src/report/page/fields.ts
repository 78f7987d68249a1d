import { type Row, type ToolCall, type Turn, textsIn } from '../../rows/row.ts'

/** A call that a row expects. */
export type ExpectedCall = string | { name: string; arguments?: unknown }

const has = (value: unknown, ...keys: string[]): boolean =>
  typeof value === 'object' && keys.every((key) => typeof (value as Record<string, unknown> | null)?.[key] === 'string')
const isText = (value: unknown): value is string => typeof value === 'string'
const textOf = (value: unknown): string | undefined => (isText(value) ? value : undefined)

function listOf<Item>(value: unknown, fits: (item: unknown) => boolean): Item[] | undefined {
  return Array.isArray(value) && value.every(fits) ? value : undefined
}

/** The fields that a user's own column may share a name with. Each is there only where it has the field's form. */
export function formedFields(row: Row) {
  return {
    history: listOf<Turn>(row.history, (turn) => has(turn, 'role', 'content')),
    assistant_messages: textsIn(row, 'assistant_messages'),
    acceptable_responses: textsIn(row, 'acceptable_responses'),
    tool_calls: listOf<ToolCall>(row.tool_calls, (call) => has(call, 'name')),
    expected_tool_calls: listOf<ExpectedCall>(row.expected_tool_calls, (call) => isText(call) || has(call, 'name')),
    follow_ups: listOf<string>(row.follow_ups, isText),
    goal: textOf(row.goal),
    persona: textOf(row.persona),
  }
}

const FIELDS = [
  'request_id',
  'conversation_script',
  'request',
  'response',
  'retrieved_context',
  'expected_response',
  'expected_facts',
  'expected_retrieved_context',
  'guidelines',
]

/** The columns that have no place of their own in the page. */
export function otherColumns(row: Row): [name: string, value: unknown][] {
  const formed = Object.entries(formedFields(row)).flatMap(([name, value]) => (value === undefined ? [] : name))
  return Object.entries(row).filter(
    ([name, value]) => value !== undefined && !FIELDS.includes(name) && !formed.includes(name),
  )
}
