import { type Definition, definitionOf } from '../judges/definition.ts'
import { variablesOf } from '../judges/inputs.ts'
import type { Judge } from '../judges/judge.ts'
import { streamedRow } from '../judges/streamed.ts'
import type { Chunk, Row, RowInput } from '../rows/row.ts'
import { toChunks } from '../shapes/chunks.ts'
import { toRow } from '../shapes/normalize.ts'
import { forgetReference } from '../shapes/references.ts'
import { readReply } from '../shapes/reply.ts'
import { hasStream } from '../shapes/stream.ts'
import { isRecord, refuse } from '../support/checks.ts'
import { UsageError } from '../support/errors.ts'
import { warn } from '../support/warn.ts'
import type { Question } from './matcher.ts'

/** A matcher's row: `inputs`, with `fields` in place of its own, over the `defaults`. */
export function rowOf(
  where: string,
  inputs: RowInput | undefined,
  fields: RowInput,
  judge: Definition,
  defaults?: RowInput,
): Row {
  const own = variablesOf(judge)
  if (inputs !== undefined && !isRecord(inputs))
    refuse(`${where}: the inputs`, 'part of a row, such as { request }', inputs)
  const setting = inputs && ['threshold', 'samples', 'examples'].find((name) => name in inputs)
  if (setting)
    warn(`${where}: "${setting}" is taken as a column of the row. To change the judge, use judge.with({ ${setting} }).`)
  // Each side gets its final column names first, so that `question` on one and `request` on the other do not clash.
  const given = inputs && toRow(inputs, where, own)
  if (given) forgetReference(given)
  // What was said around a stored response is not part of the received one.
  if (given && 'response' in fields && !own.includes('assistant_messages')) delete given.assistant_messages
  const merged = Object.entries({ ...defaults, ...given, ...fields }).filter(
    ([name, value]) => value !== undefined || name === 'request',
  )
  return toRow(Object.fromEntries(merged), where, own)
}

/** The context that an app's whole result holds, if it is one. */
export function retrievedBy(value: unknown, what: string): Chunk[] | undefined {
  try {
    return isRecord(value) ? readReply(value, what).retrieved_context : undefined
  } catch (thrown) {
    if (thrown instanceof UsageError) return undefined
    throw thrown
  }
}

/** Chunks in any form, or those of an app's whole result. */
export function contextIn(value: unknown, what: string): Chunk[] {
  return retrievedBy(value, what) ?? toChunks(value, what)
}

/** A row made from a reply: at once, or after its stream is read. */
export function rowFrom(reply: unknown, what: string, build: (reply: unknown) => Row): Row {
  return hasStream(reply) ? streamedRow(reply, what, build) : build(reply)
}

/** The question to a judge about the received response. An app's whole result also gives its context and its calls. */
export function aboutResponse(
  where: string,
  judge: Judge,
  received: unknown,
  inputs?: RowInput,
  fields?: RowInput,
): Question {
  const what = `${where}: the received value`
  const definition = definitionOf(judge, `${where}: the first argument`)
  const row = rowFrom(received, what, (value) => {
    const { response, retrieved_context, tool_calls, assistant_messages } = readReply(value, what)
    const isOwn = (name: string): boolean => variablesOf(definition).includes(name) && inputs?.[name] !== undefined
    const said = Object.entries({ tool_calls, assistant_messages }).filter(([name, list]) => list && !isOwn(name))
    return rowOf(where, inputs, { ...fields, ...Object.fromEntries(said), response }, definition, { retrieved_context })
  })
  return { judge: definition, row }
}
