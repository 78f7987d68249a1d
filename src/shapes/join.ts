import { isEmpty, setField } from '../rows/values.ts'
import { isRecord } from '../support/checks.ts'
import { UsageError } from '../support/errors.ts'
import { parsedJson } from './calls.ts'
import { isThought } from './chat.ts'
import { answerKeys, sourceKeys } from './own.ts'
import { type Fields, reportFailure } from './shape.ts'
import { ask } from './sources/index.ts'

const isText = (chunk: unknown): chunk is string => typeof chunk === 'string'

function joinKnown(chunks: readonly unknown[], what: string): unknown {
  // LangGraph streams pairs, which its shape tells apart by their positions.
  if (chunks.length === 0 || !chunks.every((chunk) => typeof chunk === 'object' && chunk !== null)) return undefined
  return ask((shape) => shape.join?.(chunks as Fields[], what))
}

function mergeValues(values: unknown[], isAnswer: boolean): unknown {
  if (values.every(Array.isArray)) return values.flat()
  return isAnswer && values.every(isText) ? values.join('') : values.at(-1)
}

/** Whether each chunk is the whole object so far, as a graph's state or a partly parsed answer is. */
function isCumulative(chunks: readonly Fields[]): boolean {
  const pairs = chunks.slice(1).map((chunk, at) => [chunks[at] as Fields, chunk] as const)
  if (!pairs.every(([before, after]) => Object.keys(before).every((key) => key in after))) return false
  const grows = (before: unknown, after: unknown): boolean =>
    !isText(before) || (isText(after) && after.startsWith(before))
  return (
    pairs.some(([before, after]) => Object.keys(after).length > Object.keys(before).length) ||
    pairs.every(([before, after]) => Object.keys(before).every((key) => grows(before[key], after[key])))
  )
}

/** An app's own chunks, such as `{ sources }` and then `{ answer }` in pieces, as one object. */
function mergeObjects(all: readonly Fields[], what: string): unknown {
  const chunks = all.filter((chunk) => !isThought(chunk))
  const keys = [...new Set(chunks.flatMap((chunk) => Object.keys(chunk)))]
  const answer = [...answerKeys(keys), 'delta', 'token', 'chunk'].find((key) =>
    chunks.some((chunk) => isText(chunk[key])),
  )
  const isWhole = chunks.length > 0 && isCumulative(chunks)
  if (isWhole && (!answer || keys.length > 1)) return chunks.at(-1)
  if (!answer) {
    throw new UsageError(
      `${what} is a stream whose chunks hold no text that we know. Yield texts, or return the answer.`,
    )
  }
  const merged: Fields = {}
  for (const key of keys) {
    const values = (isWhole ? chunks.slice(-1) : chunks).map((chunk) => chunk[key]).filter((value) => value != null)
    if (key !== 'type') setField(merged, key === answer ? 'response' : key, mergeValues(values, key === answer))
  }
  return merged
}

/** The chunks in a body of server-sent events or of JSON lines, if it is one. */
function framesOf(text: string, what: string): unknown {
  const isEvents = /^\s*(?::.*\s+)*(?:event|data):/.test(text) && /^data:.*\r?\n(?:\r?\n|$)/m.test(text)
  if (!isEvents) return /^\{.*\}\r?\n/.test(text) ? joinKnown(text.trim().split('\n').map(parsedJson), what) : undefined
  const frames = text.split(/\r?\n\r?\n/).flatMap((event) => {
    const data = [...event.matchAll(/^data: ?(.*)/gm)].map(([, line]) => line).join('\n')
    if (/^event: ?error\s*$/m.test(event)) reportFailure(what, parsedJson(data))
    return data === '' || data === '[DONE]' ? [] : [parsedJson(data)]
  })
  return frames.every(isText) ? frames.join('') : joinStream(frames, what)
}

/** The whole result that the chunks of a stream add up to. */
export function joinStream(chunks: readonly unknown[], what: string): unknown {
  if (chunks.length === 0) {
    throw new UsageError(`${what} is a stream that gave nothing. If it was read before, pass what it gave then.`)
  }
  if (chunks.every(isText)) return framesOf(chunks.join(''), what) ?? chunks.join('')
  const known = joinKnown(chunks, what)
  if (known !== undefined) return known
  const objects = chunks.map((chunk) => (isText(chunk) ? { response: chunk } : chunk))
  if (!objects.every(isRecord)) throw new UsageError(`${what} is a stream of neither texts nor objects. Yield texts.`)
  const failed = objects.find((chunk) => chunk.type === 'error' || (chunk.error && !isEmpty(chunk.error)))
  return failed ? reportFailure(what, failed.error ?? failed) : mergeObjects(objects, what)
}

/** Whether texts are cut from one text. The items of a list do not start or end with a space, or with a full stop. */
function arePieces(texts: readonly string[]): boolean {
  return texts.some((text, at) => {
    const before = texts[at - 1]
    if (before === undefined) return false
    return /\s$/.test(before) || /^\s|^[.,;:!?]$/.test(text) || (/\s/.test(before) && /^[.,;:!?@']/.test(text))
  })
}

/** The result of a list that is a collected stream. Any other list gives `undefined`, since it may be an answer. */
export function joinList(list: readonly unknown[], what: string): unknown {
  if (list.every(isText)) return arePieces(list) ? list.join('') : undefined
  const known = joinKnown(list, what)
  if (known !== undefined || !list.every(isRecord) || list.some((chunk) => Object.keys(chunk).length !== 1))
    return known
  const hasSources = list.some((chunk) => sourceKeys(chunk, Object.keys(chunk)).length > 0)
  return hasSources && answerKeys(list.flatMap(Object.keys)).length > 0 ? mergeObjects(list, what) : undefined
}
