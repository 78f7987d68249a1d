import type { Row, ToolCall, Turn } from '../rows/row.ts'
import { valueText } from '../shapes/asymmetric.ts'
import { callsIn } from '../shapes/calls.ts'
import { dialogueOf } from '../shapes/dialogue.ts'

// One JSON object a line, so that no text can pose as a further turn or call.

/** Turns as a model is shown them. */
export function turnsText(turns: readonly Turn[]): string {
  return turns.map(({ role, content }) => JSON.stringify({ role, content })).join('\n')
}

function callsText(calls: readonly ToolCall[]): string {
  const lines = calls.map(({ step, name, arguments: given, result, error }) =>
    valueText({ step, name, arguments: given, result, error }),
  )
  return lines.join('\n') || 'No tool was called.'
}

/** An input that is made from a row's fields. */
interface AgentInput {
  has(row: Row): boolean
  text(row: Row): string
  /** The fields that it is made from. */
  fields: string[]
}

const INPUTS: Record<string, AgentInput> = {
  tool_calls: {
    has: (row) => callsIn(row) !== undefined,
    text: (row) => callsText(callsIn(row) ?? []),
    fields: ['tool_calls'],
  },
  conversation: {
    has: ({ request, response }) => request !== '' && response !== undefined,
    text: (row) => turnsText(dialogueOf(row)),
    fields: ['conversation', 'assistant_messages', 'response'],
  },
}

/** The variables that show an agent's run. */
export const AGENT_VARIABLES: readonly string[] = Object.keys(INPUTS)

/** The input of this name, unless the judge lists it among its own `columns`. */
export function agentInput(name: string, columns: readonly string[] = []): AgentInput | undefined {
  return AGENT_VARIABLES.includes(name) && !columns.includes(name) ? INPUTS[name] : undefined
}
