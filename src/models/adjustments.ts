import type { Message } from '../config.ts'
import { warn } from '../support/warn.ts'
import type { Fields } from './apis/api.ts'
import type { Canceller } from './cancel.ts'
import { Fault } from './errors.ts'
import type { Remedy } from './providers/provider.ts'
import { addNote, type Chat, type ChatRequest, type Reply, temperatureOf } from './types.ts'

// Flat and with no bounds, which is all that some providers take. The rationale comes first, to inform the score.
const VERDICT_FORMAT = {
  type: 'json_schema',
  json_schema: {
    name: 'verdict',
    strict: true,
    schema: {
      type: 'object',
      properties: { rationale: { type: 'string' }, score: { type: 'integer' } },
      required: ['rationale', 'score'],
      additionalProperties: false,
    },
  },
}

/** A request as this model takes it. `options` has the names that chat completions use. */
export interface Adjusted extends Pick<ChatRequest, 'messages' | 'sample' | 'spend'> {
  options: Fields
  api?: 'responses'
}

/** Sends one request. It rejects with a Fault, or with the reason of a cancellation. */
export type Send = (request: Adjusted, canceller: Canceller) => Promise<Reply>

const NOTES = {
  temperature: 'refuses "temperature", so it ran at its default, and its verdicts may vary more.',
  response_format: 'refuses "response_format", so only the prompt asked for JSON.',
  system: 'refuses a system message, so the instructions went into the first user message.',
  empty: 'gives empty replies under "response_format", so only the prompt asked for JSON.',
  responses: 'takes no chat completions, so it was called through the Responses API.',
}

function withoutSystem(messages: Message[]): Message[] {
  const [first, second, ...rest] = messages
  if (first?.role !== 'system') return messages
  return second?.role === 'user'
    ? [{ role: 'user', content: `${first.content}\n\n${second.content}` }, ...rest]
    : [{ ...first, role: 'user' }, ...messages.slice(1)]
}

/** What one model has been found to need. */
class Adjustments {
  /** By what was changed. */
  readonly notes = new Map<string, string>()
  private readonly name: string
  private readonly dropped = new Set<string>()
  private api: Adjusted['api']
  private maxTokens: number | undefined

  constructor(name: string) {
    this.name = name
  }

  apply({ messages, sample, parameters, spend, freeText, after }: ChatRequest): Adjusted {
    const options: Fields = { temperature: temperatureOf(sample), response_format: VERDICT_FORMAT }
    if (!parameters?.max_completion_tokens) options.max_tokens = this.maxTokens
    Object.assign(options, parameters, { stream: null }, (freeText || after?.formatFailed) && { response_format: null })
    const kept = Object.entries(options).filter(([name, value]) => value != null && !this.dropped.has(name))
    const sent = this.dropped.has('system') ? withoutSystem(messages) : messages
    return { messages: sent, options: Object.fromEntries(kept), api: this.api, sample, spend }
  }

  /** Takes up a remedy for a refusal of `sent`. False where it would change nothing. */
  learn(remedy: Remedy, sent: Adjusted, { parameters = {} }: ChatRequest): boolean {
    if ('drop' in remedy) {
      const { drop } = remedy
      if (drop === 'system' ? sent.messages[0]?.role !== 'system' : !(drop in sent.options)) return false
      if (drop in parameters) warn(`${this.name} refuses "${drop}", so it is left out. Remove it from "parameters".`)
      this.drop(drop, NOTES[drop])
    } else if ('api' in remedy) {
      if (sent.api) return false
      this.api = remedy.api
      this.notes.set('api', `${this.name} ${NOTES.responses}`)
    } else if ('maxTokens' in remedy) {
      const hasCap = 'max_tokens' in parameters || sent.options.max_tokens || sent.options.max_completion_tokens
      if (hasCap) return false
      this.maxTokens = remedy.maxTokens
      this.notes.set('cap', `${this.name} was capped at ${this.maxTokens} output tokens, to fit the account's credit.`)
    } else return false
    return true
  }

  drop(field: string, note: string): void {
    this.dropped.add(field)
    this.notes.set(field, `${this.name} ${note}`)
  }
}

const isEmpty = ({ content }: Reply): boolean => (typeof content === 'string' ? !content.trim() : !content)

/** Chats through `send`. Where the model refuses part of a request, it sends it again without, and remembers that. */
export function adjusting(name: string, send: Send): Chat {
  const adjustments = new Adjustments(name)
  return async (request, canceller) => {
    for (;;) {
      const sent = adjustments.apply(request)
      const hasFormat = 'response_format' in sent.options
      try {
        const reply = await send(sent, canceller)
        // LM Studio puts a thinking model's constrained reply in its reasoning field, where no score is taken from.
        if (hasFormat && isEmpty(reply) && reply.finishReason === 'stop' && !reply.refusal) reply.formatFailed = 'empty'
        if (request.after?.formatFailed === 'empty' && !isEmpty(reply)) adjustments.drop('response_format', NOTES.empty)
        for (const note of adjustments.notes.values()) addNote(request.spend, note)
        return reply
      } catch (error) {
        const remedies = (error instanceof Fault && error.details.remedies) || []
        if (hasFormat && !request.after && remedies.some((remedy) => 'unreadable' in remedy)) {
          return { content: '', formatFailed: 'invalid' }
        }
        if (!remedies.some((remedy) => adjustments.learn(remedy, sent, request))) throw error
      }
    }
  }
}
