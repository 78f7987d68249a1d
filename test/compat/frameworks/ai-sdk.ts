import * as v7 from 'ai'
import { MockLanguageModelV4 } from 'ai/test'
import * as v5 from 'ai5'
import { MockLanguageModelV2 } from 'ai5/test'
import * as v6 from 'ai6'
import { MockLanguageModelV3 } from 'ai6/test'
import { z } from 'zod'
import { CALLS, PREAMBLE, pieces, QUESTION, search, stock, THOUGHT } from './script.ts'

/** What a mock model replies, step by step. Version 2 of the provider interface has flat counts and reasons. */
export function steps(answer: string, version: number) {
  const usage =
    version === 2
      ? { inputTokens: 7, outputTokens: 3, totalTokens: 10 }
      : { inputTokens: { total: 7 }, outputTokens: { total: 3 } }
  const calls = CALLS.map(({ id, name, input }) => ({
    type: 'tool-call',
    toolCallId: id,
    toolName: name,
    input: JSON.stringify(input),
  }))
  const script = [
    { reason: 'tool-calls', texts: [{ type: 'text', text: PREAMBLE }], calls },
    {
      reason: 'stop',
      texts: [
        { type: 'reasoning', text: THOUGHT },
        { type: 'text', text: answer },
      ],
      calls: [],
    },
  ]
  const next = () => {
    const { reason, texts, calls } = script.shift() ?? { reason: 'error', texts: [], calls: [] }
    return { texts, calls, finishReason: version === 2 ? reason : { unified: reason, raw: reason } }
  }
  return {
    async doGenerate() {
      const { texts, calls, finishReason } = next()
      return { content: [...texts, ...calls], finishReason, usage, warnings: [] } as never
    },
    async doStream() {
      const { texts, calls, finishReason } = next()
      const deltas = texts.flatMap(({ type, text }) => [
        { type: `${type}-start`, id: type },
        ...pieces(text).map((delta) => ({ type: `${type}-delta`, id: type, delta })),
        { type: `${type}-end`, id: type },
      ])
      return {
        stream: v7.simulateReadableStream({ chunks: [...deltas, ...calls, { type: 'finish', finishReason, usage }] }),
      } as never
    },
  }
}

const inputSchema = z.object({ topic: z.string() })
const tools = { search: { inputSchema, execute: search }, stock: { inputSchema, execute: stock } }
const options = { tools, prompt: QUESTION, stopWhen: ({ steps }: { steps: unknown[] }) => steps.length > 2 }
export const on5 = (answer: string) => ({ ...options, model: new MockLanguageModelV2(steps(answer, 2)) })
export const on6 = (answer: string) => ({ ...options, model: new MockLanguageModelV3(steps(answer, 3)) })
export const on7 = (answer: string) => ({ ...options, model: new MockLanguageModelV4(steps(answer, 4)) })

export const generate5 = (answer: string) => v5.generateText(on5(answer))
export const generate6 = (answer: string) => v6.generateText(on6(answer))
export const generate7 = (answer: string) => v7.generateText(on7(answer))
export const stream5 = (answer: string) => v5.streamText(on5(answer))
export const stream6 = (answer: string) => v6.streamText(on6(answer))
export const stream7 = (answer: string) => v7.streamText(on7(answer))
export const uiStream = (answer: string) => stream6(answer).toUIMessageStream()
export const eventStream = (answer: string) => stream6(answer).toUIMessageStreamResponse().body

export async function uiMessage(answer: string) {
  let last: v6.UIMessage | undefined
  for await (const message of v6.readUIMessageStream({ stream: uiStream(answer) })) last = message
  return last
}

/** The model fails after its first words. The SDK's own `textStream` would only end early. */
export function brokenStream(answer: string) {
  const chunks = [
    { type: 'text-start', id: 't' },
    { type: 'text-delta', id: 't', delta: answer },
    { type: 'error', error: new Error('The connection was reset') },
  ]
  const doStream = async () => ({ stream: v7.simulateReadableStream({ chunks }) }) as never
  return v7.streamText({ model: new MockLanguageModelV4({ doStream }), prompt: QUESTION, onError() {} })
}
