import type { Row, ToolCall } from '../../rows/row.ts'
import { dotted } from '../view/format.ts'
import { type Child, element, section, tag } from './dom.ts'
import { type ExpectedCall, formedFields } from './fields.ts'

const LINE_LENGTH = 48

/** JSON in which each list or object that is short enough stays on one line. */
function layOut(value: unknown, indent = ''): string {
  if (typeof value !== 'object' || !value) return JSON.stringify(value)
  const isList = Array.isArray(value)
  const inner = `${indent}  `
  const items = Object.entries(value).map(
    ([key, item]) => `${isList ? '' : `${JSON.stringify(key)}: `}${layOut(item, inner)}`,
  )
  const line = isList ? `[${items.join(', ')}]` : items.length > 0 ? `{ ${items.join(', ')} }` : '{}'
  if (line.length <= LINE_LENGTH) return line
  return `${isList ? '[' : '{'}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${isList ? ']' : '}'}`
}

const valueText = (value: unknown): string => (typeof value === 'string' && value ? value : layOut(value))

function callNode(name: string, values: Record<string, unknown>): HTMLElement {
  const pairs = Object.entries(values).flatMap(([label, value]) => {
    if (value === undefined) return []
    return [
      element('dt', '', label),
      element('dd', `prose code${label === 'error' ? ' failed' : ''}`, valueText(value)),
    ]
  })
  const head = [element('strong', 'code', name || '(no name)'), values.error !== undefined && tag('failed', 'failed')]
  return element('div', 'call', element('p', 'verdict-head', ...head), pairs.length > 0 && element('dl', '', ...pairs))
}

/** Calls in their order, with those that were made together in one group. A call with no `step` stands alone. */
function stepsOf(calls: ToolCall[]): ToolCall[][] {
  const steps: ToolCall[][] = []
  for (const call of calls) {
    const last = steps.at(-1)
    if (last && call.step !== undefined && last[0]?.step === call.step) last.push(call)
    else steps.push([call])
  }
  return steps
}

function stepNode(calls: ToolCall[], index: number): HTMLElement {
  return element(
    'li',
    'step',
    element('p', 'muted small', dotted(`Step ${index + 1}`, calls.length > 1 && `${calls.length} calls together`)),
    ...calls.map(({ name, arguments: given, result, error }) => callNode(name, { arguments: given, result, error })),
  )
}

const expectedNode = (call: ExpectedCall): HTMLElement =>
  typeof call === 'string' ? callNode(call, {}) : callNode(call.name, { arguments: call.arguments })

/** The calls that the app made, where it recorded them or some were expected. */
export function madeCalls(row: Row): Child {
  const { tool_calls: calls, expected_tool_calls: expected } = formedFields(row)
  if (!calls && !expected) return undefined
  const steps = element('ol', 'steps')
  for (const [index, step] of stepsOf(calls ?? []).entries()) steps.append(stepNode(step, index))
  const none = calls ? 'No tool was called.' : 'The app recorded no calls.'
  return section('Tool calls', calls?.length ? steps : element('p', 'muted', none))
}

/** The calls that the row expects. */
export function expectedCalls(row: Row): Child {
  const { expected_tool_calls: expected } = formedFields(row)
  if (!expected) return undefined
  const none = expected.length === 0 && element('p', 'muted', 'None: the app should call no tool.')
  return section('Expected tool calls', ...expected.map(expectedNode), none)
}
