import { isRecord } from '../../support/checks.ts'
import { UsageError } from '../../support/errors.ts'
import { isThought } from '../chat.ts'
import { type Fields, fieldsOf, joinTexts, recordsOf, reportFailure, type Shape } from '../shape.ts'

const KEYS = `candidates usageMetadata usage_metadata modelVersion responseId createTime promptFeedback sdkHttpResponse
  automaticFunctionCallingHistory text functionCall functionCalls`.split(/\s+/)

const candidateOf = (value: Fields): Fields => recordsOf(value.candidates)[0] ?? {}
const isGemini = (value: Fields): boolean =>
  Array.isArray(fieldsOf(candidateOf(value).content).parts) ||
  'finishReason' in candidateOf(value) ||
  'promptFeedback' in value

/** The Gemini API. */
export const gemini: Shape = {
  result(value, what) {
    if (!isGemini(value)) return undefined
    const { content, groundingMetadata, finishReason } = candidateOf(value)
    const { parts } = fieldsOf(content)
    if (!Array.isArray(parts)) {
      const reason = fieldsOf(value.promptFeedback).blockReason ?? finishReason
      throw new UsageError(`${what} is a Gemini reply with no content (${reason}), so there is nothing to judge.`)
    }
    const context = recordsOf(fieldsOf(groundingMetadata).groundingChunks).flatMap(
      (chunk) => chunk.retrievedContext ?? chunk.web ?? [],
    )
    return {
      messages: [...recordsOf(value.automaticFunctionCallingHistory), { role: 'model', parts }],
      context: context.length > 0 ? context : undefined,
      keys: KEYS,
    }
  },
  actions(part) {
    const call = part.functionCall ?? part.function_call
    if (isRecord(call) && !('role' in part))
      return [{ type: 'call', id: call.id, name: call.name, arguments: call.args }]
    const result = part.functionResponse ?? part.function_response
    if (!isRecord(result)) return undefined
    const { output, error } = fieldsOf(result.response)
    return [
      {
        type: 'result',
        id: result.id,
        name: result.name,
        value: error ?? output ?? result.response,
        failed: Boolean(error),
      },
    ]
  },
  join(chunks, what) {
    if (!chunks.some(isGemini)) return undefined
    const failure = chunks.find(({ error }) => error)
    if (failure) reportFailure(what, failure.error)
    const candidates = chunks.map(candidateOf)
    const all = candidates
      .flatMap(({ content }) => recordsOf(fieldsOf(content).parts))
      .filter((part) => !isThought(part))
    if (all.length === 0) return chunks.findLast(isGemini)
    const text = joinTexts(all.map((part) => part.text))
    const parts = [...(text ? [{ text }] : []), ...all.filter((part) => !('text' in part))]
    const { groundingMetadata } = candidates.findLast((candidate) => candidate.groundingMetadata) ?? {}
    return {
      candidates: [{ content: { parts }, groundingMetadata }],
      usageMetadata: chunks.findLast(({ usageMetadata }) => usageMetadata)?.usageMetadata,
    }
  },
}
