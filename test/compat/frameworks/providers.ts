// The providers' real clients, each against a loopback server that gives scripted replies.
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import Anthropic from '@anthropic-ai/sdk'
import { BedrockRuntimeClient, ConverseCommand, InvokeModelCommand } from '@aws-sdk/client-bedrock-runtime'
import { GoogleGenAI } from '@google/genai'
import { NodeHttpHandler } from '@smithy/node-http-handler'
import { Ollama } from 'ollama'
import OpenAI from 'openai'
import { PASSAGE, PREAMBLE, QUESTION } from './script.ts'

/** An object is sent as JSON, a list as server-sent events, and a text as it is. */
type Reply = object | string

async function serve(...replies: Reply[]): Promise<string> {
  const toEvent = (event: { type?: string }) =>
    `${event.type ? `event: ${event.type}\n` : ''}data: ${JSON.stringify(event)}\n\n`
  const server = createServer((request, response) => {
    const reply = replies.shift()
    if (replies.length === 0) response.on('finish', () => server.close())
    request.resume().on('end', () => {
      response.writeHead(200, { 'content-type': Array.isArray(reply) ? 'text/event-stream' : 'application/json' })
      response.end(
        Array.isArray(reply) ? reply.map(toEvent).join('') : typeof reply === 'string' ? reply : JSON.stringify(reply),
      )
    })
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
}

const openAi = async (...replies: Reply[]) =>
  new OpenAI({ apiKey: 'dummy', baseURL: await serve(...replies), maxRetries: 0 })
const anthropic = async (reply: Reply) => new Anthropic({ apiKey: 'dummy', baseURL: await serve(reply), maxRetries: 0 })
const google = async (reply: Reply) =>
  new GoogleGenAI({ apiKey: 'dummy', vertexai: false, httpOptions: { baseUrl: await serve(reply) } })
const bedrock = async (reply: Reply) =>
  new BedrockRuntimeClient({
    region: 'us-east-1',
    endpoint: await serve(reply),
    credentials: { accessKeyId: 'dummy', secretAccessKey: 'dummy' },
    defaultsMode: 'standard',
    maxAttempts: 1,
    requestHandler: new NodeHttpHandler(),
  })

const model = 'm'
const chat = { model, messages: [{ role: 'user' as const, content: QUESTION }], max_tokens: 9 }
const pieces = (answer: string) => [answer.slice(0, 13), answer.slice(13)]
const text = (words: string) => ({ type: 'text', text: words })
const usage = { input_tokens: 7, output_tokens: 3 }

const completion = (message: object, finish_reason = 'stop', key = 'message') => ({
  id: 'c',
  object: key === 'message' ? 'chat.completion' : 'chat.completion.chunk',
  choices: [{ index: 0, [key]: { role: 'assistant', ...message }, finish_reason }],
  usage: { prompt_tokens: 7, completion_tokens: 3 },
})

export const chatWithResponse = async (content: string) =>
  (await openAi(completion({ content, reasoning_content: PASSAGE }))).chat.completions.create(chat).withResponse()

export async function chatHelperEnded(content: string) {
  const stream = (await openAi([completion({ content }, 'stop', 'delta')])).chat.completions.stream(chat)
  await stream.done()
  return stream
}

export async function runTools(content: string) {
  const tool_calls = [{ id: 'a', type: 'function', function: { name: 'search', arguments: '{}' } }]
  const client = await openAi(completion({ content: PREAMBLE, tool_calls }, 'tool_calls'), completion({ content }))
  const search = { name: 'search', description: '', parameters: {}, function: () => PASSAGE }
  return client.chat.completions.runTools({ ...chat, tools: [{ type: 'function', function: search }] })
}

export async function responsesHelper(answer: string) {
  const output = [
    { type: 'message', role: 'assistant', content: [{ type: 'output_text', text: answer, annotations: [] }] },
  ]
  const client = await openAi([
    { type: 'response.created', response: { object: 'response', status: 'in_progress', output: [] } },
    { type: 'response.completed', response: { object: 'response', status: 'completed', output, usage } },
  ])
  return client.responses.stream({ model, input: QUESTION })
}

const message = (content: object[]) => ({ type: 'message', role: 'assistant', content, stop_reason: 'end_turn', usage })

export async function anthropicContent(answer: string) {
  const client = await anthropic(message([{ type: 'thinking', thinking: PASSAGE, signature: 's' }, text(answer)]))
  return (await client.messages.create(chat)).content
}

export async function anthropicCited(answer: string) {
  const [start, end] = pieces(answer).map(text)
  const citations = [{ type: 'char_location', cited_text: PASSAGE, document_title: 'faq.md' }]
  return (await anthropic(message([start, { ...end, citations }]))).messages.create(chat)
}

export async function anthropicHelperEnded(answer: string) {
  const client = await anthropic([
    { type: 'message_start', message: message([]) },
    { type: 'content_block_start', index: 0, content_block: text('') },
    ...pieces(answer).map((piece) => ({
      type: 'content_block_delta',
      index: 0,
      delta: { type: 'text_delta', text: piece },
    })),
    { type: 'content_block_stop', index: 0 },
    { type: 'message_delta', delta: { stop_reason: 'end_turn' }, usage },
    { type: 'message_stop' },
  ])
  const stream = client.messages.stream(chat)
  await stream.finalMessage()
  return stream
}

const generated = (words: string, isLast: unknown) => ({
  candidates: [{ content: { role: 'model', parts: [{ text: words }] }, finishReason: isLast ? 'STOP' : undefined }],
  usageMetadata: { promptTokenCount: 7, candidatesTokenCount: 3 },
  modelVersion: model,
})
const asked = { model, contents: QUESTION }

export const gemini = async (answer: string) => (await google(generated(answer, true))).models.generateContent(asked)
export const geminiStream = async (answer: string) =>
  (await google(pieces(answer).map(generated))).models.generateContentStream(asked)
export const geminiCut = async (answer: string) =>
  (await google([generated(answer, false)])).models.generateContentStream(asked)

export async function geminiHistory(answer: string) {
  const session = (await google(pieces(answer).map(generated))).chats.create({ model })
  for await (const _ of await session.sendMessageStream({ message: QUESTION }));
  return session.getHistory()
}

export async function geminiInteraction(answer: string) {
  const steps = [
    { type: 'thought', summary: [text(PASSAGE)] },
    { type: 'model_output', content: [text(answer)] },
  ]
  const client = await google({
    id: 'i',
    object: 'interaction',
    status: 'completed',
    steps,
    usage: { total_input_tokens: 7, total_output_tokens: 3 },
  })
  return client.interactions.create({ model, input: QUESTION })
}

export async function bedrockCited(answer: string) {
  const [start, end] = pieces(answer).map((piece) => ({ text: piece }))
  const citations = [{ title: 'faq.md', sourceContent: [{ text: PASSAGE }] }]
  const content = [start, { citationsContent: { content: [end], citations } }]
  const client = await bedrock({
    output: { message: { role: 'assistant', content } },
    usage: { inputTokens: 7, outputTokens: 3 },
  })
  return client.send(new ConverseCommand({ modelId: model }))
}

export const bedrockInvoke = async (answer: string) =>
  (await bedrock(message([text(answer)]))).send(new InvokeModelCommand({ modelId: model, body: '{}' }))

export async function ollamaStream(answer: string) {
  const lines = pieces(answer).map((content, at) => ({
    model,
    done: at > 0,
    message: { role: 'assistant', content },
    prompt_eval_count: 7,
    eval_count: 3,
  }))
  const host = await serve(lines.map((line) => `${JSON.stringify(line)}\n`).join(''))
  return new Ollama({ host }).chat({ ...chat, stream: true })
}
