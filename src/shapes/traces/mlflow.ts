import { UsageError } from '../../support/errors.ts'
import { plainResult } from '../plain.ts'
import { fieldsOf } from '../shape.ts'
import { ask } from '../sources/index.ts'
import { toTokens } from '../tokens.ts'
import { toSteps } from '../transcript.ts'
import { type Convention, decoded, documentsOf, type Facts } from './convention.ts'
import type { Span } from './spans.ts'

const WHAT = "A model's span"

/** A model's span holds its provider's own reply. */
function replyIn(output: unknown): NonNullable<Facts['model']> {
  const reply = fieldsOf(output)
  try {
    const result = ask((shape) => shape.result?.(reply, WHAT)) ?? plainResult(reply, WHAT)
    const steps = toSteps(result?.messages ?? [], WHAT)
    return {
      words: typeof output === 'string' ? output : steps.findLast(({ role }) => role === 'assistant')?.words,
      calls: steps.flatMap(({ actions }) => actions.filter((action) => action.type === 'call')),
    }
  } catch (thrown) {
    // The agent may have gone on after a reply that failed.
    if (thrown instanceof UsageError) return { calls: [] }
    throw thrown
  }
}

/** MLflow numbers spans that share a name, from `_1` up. A tool that is itself named `search_2` has no such fellows. */
function toolName({ name }: Span, all: readonly Span[]): string {
  const base = name.replace(/_\d+$/, '')
  const has = (number: number): boolean => all.some((span) => span.name === `${base}_${number}`)
  return base !== name && has(1) && has(2) ? base : name
}

/** MLflow Tracing, in which every attribute is JSON text. */
export const mlflow: Convention = (span, all) => {
  const of = (name: string): unknown => decoded(span.attributes[`mlflow.${name}`])
  const [type, output] = [of('spanType'), of('spanOutputs')]
  if (type === undefined && output === undefined) return undefined
  const tokens = toTokens(of('chat.tokenUsage'))
  if (type === 'RETRIEVER') return { chunks: documentsOf(output, span) }
  if (type === 'CHAT_MODEL' || type === 'LLM') return { model: replyIn(output), tokens }
  if (type !== 'TOOL') return { output, tokens }
  return { tool: { name: toolName(span, all), arguments: of('spanInputs'), result: output } }
}
