import { claimOf, nearMiss } from '../rows/columns.ts'
import { isOtherContext, renameOne } from '../rows/naming.ts'
import type { Chunk, Tokens } from '../rows/row.ts'
import { checkSettled, isMissing, jsonText, scalarText } from '../rows/values.ts'
import { isRecord } from '../support/checks.ts'
import { UsageError } from '../support/errors.ts'
import { toChunks } from './lists.ts'
import { isConversation, isMessage, messageText, toTurn } from './messages.ts'

/** What the app under test gave for one row. */
interface AppOutput {
  response: string
  retrieved_context?: Chunk[]
  tokens?: Tokens
}

/** The AI SDK's result, whose own `response` field holds the HTTP details and not the answer. */
function isSdkResult(value: Record<string, unknown>): boolean {
  return 'finishReason' in value && (typeof value.text === 'string' || 'object' in value)
}

function lastAnswer(messages: Record<string, unknown>[], what: string): string {
  const turns = messages.map((message) => toTurn(message, what))
  const answer = turns.findLast((turn) => turn.role !== 'tool' && turn.role !== 'system')
  if (answer && answer.role !== 'user') return answer.content
  throw new UsageError(`${what} holds no assistant message after the user's last one. Pass the answer itself.`)
}

/** The text in a reply of any shape that providers and frameworks give; `undefined` for any other value. */
function replyText(value: unknown, what: string): string | undefined {
  if (isConversation(value)) return lastAnswer(value, what)
  if (!isRecord(value)) return undefined
  if (isSdkResult(value)) return scalarText(value.text) ?? jsonText(value.object, what)
  const choice: unknown = Array.isArray(value.choices) ? value.choices[0] : undefined
  if (isRecord(choice) && isRecord(choice.message)) return messageText(choice.message, what)
  if (isRecord(choice) && 'finish_reason' in choice && typeof choice.text === 'string') return choice.text
  if (String(value.object).startsWith('chat.completion')) {
    throw new UsageError(`${what} is a chat completion with no message. Pass a whole completion, or its text.`)
  }
  const candidate: unknown = Array.isArray(value.candidates) ? value.candidates[0] : undefined
  const message = [value, value.message, isRecord(candidate) && candidate.content].find(isMessage)
  if (message) return messageText(message, what)
  const messages = [value.messages, value.output].find(isConversation)
  if (messages) return lastAnswer(messages, what)
  if (Array.isArray(value.messages) && value.messages.length === 0 && !value.content) return lastAnswer([], what)
  checkSettled(value.content, `${what}: its "content"`)
  const hasContent =
    typeof value.content === 'string' ||
    (Array.isArray(value.content) && value.content.some((part) => part?.type === 'text'))
  return hasContent ? messageText(value, what) : undefined
}

/** The field that should hold an object's answer and does not. As JSON, such an object would pass for a harmless one. */
function hollowField(value: Record<string, unknown>): string | undefined {
  if (Array.isArray(value.choices) && value.choices.length === 0) return 'choices'
  const names = Object.keys(value)
  const answer = names.find((name) => ['content', 'text', 'answer', 'output'].includes(name))
  return names.every((name) => isMissing(value[name])) ? answer : undefined
}

/** A response in any form as the text that judges see. What is no response at all is a `UsageError`. */
export function responseText(value: unknown, where: string): string {
  const text = scalarText(value)
  if (text !== undefined) return text
  if (isMissing(value)) {
    throw new UsageError(
      `${where} is ${value}, so there is nothing to judge. Did you forget a return, or misspell a field?`,
    )
  }
  checkSettled(value, where)
  const reply = replyText(value, where)
  if (reply !== undefined) return reply
  const hollow = isRecord(value) && hollowField(value)
  if (!hollow) return jsonText(value, where)
  throw new UsageError(`${where} has nothing in its "${hollow}", so there is nothing to judge. Pass the answer's text.`)
}

function firstCount(usage: Record<string, unknown>, names: readonly string[]): number | undefined {
  return names.map((name) => usage[name]).find((count): count is number => Number.isFinite(count))
}

function tokensOf(holder: unknown): Tokens | undefined {
  const usage = isRecord(holder) && (holder.totalUsage ?? holder.usage ?? holder.usage_metadata ?? holder.usageMetadata)
  if (!isRecord(usage)) return undefined
  let input = firstCount(usage, [
    'prompt_tokens',
    'input_tokens',
    'inputTokens',
    'promptTokens',
    'promptTokenCount',
    'input',
  ])
  const output = firstCount(usage, [
    'completion_tokens',
    'output_tokens',
    'outputTokens',
    'completionTokens',
    'candidatesTokenCount',
    'output',
  ])
  // Anthropic counts cached input apart from `input_tokens`; the others count it within.
  if (input !== undefined && usage.prompt_tokens === undefined) {
    input += firstCount(usage, ['cache_read_input_tokens']) ?? 0
    input += firstCount(usage, ['cache_creation_input_tokens']) ?? 0
  }
  const sum = input !== undefined && output !== undefined ? input + output : undefined
  const total = firstCount(usage, ['total_tokens', 'totalTokens', 'totalTokenCount', 'total']) ?? sum
  const counts = Object.entries({ input, output, total }).filter(([, count]) => count !== undefined)
  return counts.length > 0 ? Object.fromEntries(counts) : undefined
}

/** Whether this is `{ response, retrieved_context?, usage? }`, and not itself a response. */
export function wrapsResponse(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && 'response' in value && !isSdkResult(value)
}

/** The same under other names, such as the `{ answer, context }` of a LangChain retrieval chain. */
function holdsRetrieval(value: unknown): value is Record<string, unknown> {
  if (!isRecord(value)) return false
  const fields = Object.keys(value).map((name) => !isOtherContext(value, name) && claimOf(name)?.field)
  return 'retrieved_context' in value || (fields.includes('response') && fields.includes('retrieved_context'))
}

function isAppsOwn(name: string): boolean {
  const field = claimOf(name)?.field ?? nearMiss(name)
  return field !== 'response' && field !== 'retrieved_context'
}

/** Reads what an app returned: a response in any form, or `{ response, retrieved_context?, usage? }`. */
export function readAppOutput(value: unknown, where: string): AppOutput {
  checkSettled(value, where)
  if (!(wrapsResponse(value) || holdsRetrieval(value))) {
    const tokens = tokensOf(value)
    return { response: responseText(value, where), ...(tokens && { tokens }) }
  }
  const { response, retrieved_context, ...rest } = renameOne(value, { where, own: isAppsOwn })
  const reply = 'response' in value ? value.response : (response ?? replyText(rest, where))
  const tokens = tokensOf(value) ?? tokensOf(reply)
  return {
    response: responseText(reply, `${where}: "response"`),
    ...(!isMissing(retrieved_context) && {
      retrieved_context: toChunks(retrieved_context, `${where}: "retrieved_context"`),
    }),
    ...(tokens && { tokens }),
  }
}
