import { tool_call_correctness } from '../judges/builtin/tool-call-correctness.ts'
import type { ToolCallOptions } from '../judges/calls/rules.ts'
import { definitionOf } from '../judges/definition.ts'
import type { Row, RowInput } from '../rows/row.ts'
import { listedCalls, partsOfCall } from '../shapes/calls.ts'
import { messagesIn } from '../shapes/conversation.ts'
import { readExpectations } from '../shapes/expected-calls.ts'
import { isConversation } from '../shapes/messages.ts'
import { toRow } from '../shapes/normalize.ts'
import { readReply, sourceResult } from '../shapes/reply.ts'
import { fieldsOf } from '../shapes/shape.ts'
import { spansIn } from '../shapes/traces/spans.ts'
import { callsOfTranscript, toSteps } from '../shapes/transcript.ts'
import { isRecord } from '../support/checks.ts'
import { isWholeRow, rowFrom } from './inputs.ts'
import type { Question } from './matcher.ts'

/** A list of records that merely have names, such as people, says nothing of calls. */
function isCallList(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => isRecord(item) && partsOfCall(item).given !== undefined)
}

/** A transcript counts whole. A graph's state is one run's result, unless a user has the last word in it. */
function transcriptIn(value: unknown, what: string): unknown[] | undefined {
  if (isConversation(value)) return value
  const messages = isRecord(value) && !sourceResult(value, what) ? messagesIn(value) : undefined
  return messages && toSteps(messages, what).at(-1)?.role === 'user' ? messages : undefined
}

/** The fields of a row that a received value gives. It needs no answer, since the calls alone are judged. */
function fieldsIn(value: unknown, where: string): RowInput {
  const what = `${where}: the received value`
  const transcript = transcriptIn(value, what)
  if (transcript) {
    const hasUser = toSteps(transcript, what).some(({ role }) => role === 'user')
    return hasUser ? { conversation: transcript } : { tool_calls: callsOfTranscript(transcript, what) }
  }
  if (isCallList(value)) return { tool_calls: listedCalls(value) }
  if (spansIn(value)) return { trace: value }
  if (isWholeRow(value, where)) return value
  if (Object.keys(fieldsOf(value)).join() === 'trace') return value as RowInput
  const { response, assistant_messages, tool_calls } = readReply(value, what)
  return { response, assistant_messages, tool_calls }
}

/** The question whether the received value's calls meet `expected`. */
export function aboutCalls(
  where: string,
  received: unknown,
  expected: readonly unknown[],
  options: ToolCallOptions,
): Question {
  const expected_tool_calls = readExpectations(expected, `${where}: the expected calls`)
  const build = (value: unknown): Row => toRow({ ...fieldsIn(value, where), expected_tool_calls }, where)
  const row = rowFrom(received, `${where}: the received value`, build)
  const judge = definitionOf(tool_call_correctness, where)
  return {
    row,
    judge: { ...judge, toolCalls: options },
    not: {
      judge: { ...judge, toolCalls: { ...options, countsAttempts: true } },
      hint: 'What led the agent to this. Under .not, a call that failed counts too.',
    },
  }
}
