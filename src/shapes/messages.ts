import type { Turn } from '../rows/row.ts'
import { isMissing, jsonText, scalarText } from '../rows/values.ts'
import { isRecord } from '../support/checks.ts'

type Message = Record<string, unknown>

const ROLES = new Map([
  ['user', 'user'],
  ['human', 'user'],
  ['assistant', 'assistant'],
  ['ai', 'assistant'],
  ['gpt', 'assistant'],
  ['model', 'assistant'],
  ['system', 'system'],
  ['tool', 'tool'],
])
const TEXT_PARTS: readonly unknown[] = ['text', 'input_text', 'output_text', 'refusal']
const THOUGHTS: readonly unknown[] = ['thinking', 'redacted_thinking', 'reasoning']

/** Who spoke, as OpenAI (`role`), LangChain (`type`) and ShareGPT (`from`) say it. */
function roleOf(message: Message): string | undefined {
  const speaker =
    message.role ?? message.from ?? (typeof message.getType === 'function' ? message.getType() : message.type)
  if (typeof speaker !== 'string') return undefined
  return ROLES.get(speaker.toLowerCase()) ?? (speaker === message.role && 'content' in message ? speaker : undefined)
}

function bodyOf(message: Message): unknown {
  return message.content ?? message.parts ?? message.refusal ?? message.text ?? message.value
}

/** One message of a chat. A record such as `{ role: 'admin', name: 'Ada' }` says nothing, so it is not one. */
export function isMessage(value: unknown): value is Message {
  if (!isRecord(value) || roleOf(value) === undefined) return false
  return bodyOf(value) !== undefined || 'content' in value || 'tool_calls' in value
}

/** A list of chat messages. The Responses API mixes typed items, such as tool calls, in with them. */
export function isConversation(value: unknown): value is Message[] {
  return (
    Array.isArray(value) &&
    value.some(isMessage) &&
    value.every((item) => isMessage(item) || (isRecord(item) && typeof item.type === 'string'))
  )
}

function partText(part: unknown): string | undefined {
  if (!isRecord(part)) return scalarText(part)
  return part.type === undefined || TEXT_PARTS.includes(part.type) ? scalarText(part.text ?? part.refusal) : undefined
}

/** What a message says: its text or its refusal, or else its tool calls as JSON. A model's thoughts are left out. */
export function messageText(message: Message, what: string): string {
  const body = bodyOf(message)
  const calls = message.tool_calls ?? message.function_call
  const hasCalls = Array.isArray(calls) ? calls.length > 0 : !isMissing(calls)
  if (isMissing(body) || body === '') return hasCalls ? jsonText(calls, what) : ''
  if (!Array.isArray(body)) return scalarText(body) ?? jsonText(body, what)
  const parts = body.filter((part) => !(isRecord(part) && (THOUGHTS.includes(part.type) || part.thought === true)))
  const texts = parts.map(partText).filter((text) => text !== undefined)
  return texts.length > 0 || parts.length === 0 ? texts.join('\n') : jsonText(parts, what)
}

/** One item of a conversation as a turn. An item that is not a message is a tool's, and is shown as JSON. */
export function toTurn(item: Message, what: string): Turn {
  return { role: roleOf(item) ?? 'tool', content: isMessage(item) ? messageText(item, what) : jsonText(item, what) }
}

/** Earlier turns: messages, `[role, text]` pairs, `[question, answer]` pairs, or texts with no known speaker. */
export function toHistory(value: unknown, what: string): Turn[] {
  if (isConversation(value)) return value.map((item) => toTurn(item, what))
  return (Array.isArray(value) ? value : [value]).flatMap((item): Turn | Turn[] => {
    if (isMissing(item) || item === '') return []
    if (isMessage(item)) return toTurn(item, what)
    if (Array.isArray(item) && item.length === 2 && item.every((text) => typeof text === 'string')) {
      const [first, second] = item as [string, string]
      const role = ROLES.get(first)
      if (role) return { role, content: second }
      return [
        { role: 'user', content: first },
        { role: 'assistant', content: second },
      ]
    }
    return { role: 'unknown', content: scalarText(item) ?? jsonText(item, what) }
  })
}
