import { type Case, toLoadedRow } from '../../dataset/case.ts'
import { earlierTurns } from '../../dataset/conversation.ts'
import { withDeadline } from '../../judges/deadline.ts'
import type { JudgeContext } from '../../judges/definition.ts'
import { redact } from '../../models/auth/secrets.ts'
import { attachmentsOf, setAttachments } from '../../rows/attachments.ts'
import { matchField, RANK } from '../../rows/columns.ts'
import type { Notice } from '../../rows/notices.ts'
import { type Chunk, type Row, type Tokens, type Turn, textsIn } from '../../rows/row.ts'
import { isEmpty, isMissing, setField } from '../../rows/values.ts'
import { storedOutput } from '../../scorers/run.ts'
import { listedCalls } from '../../shapes/calls/calls.ts'
import { attachedTo, mediaInText } from '../../shapes/messages/attachments.ts'
import { toChunks } from '../../shapes/reply/context.ts'
import { nonAnswerNotices } from '../../shapes/reply/json.ts'
import { parseAppReply } from '../../shapes/reply/parse.ts'
import { withoutClientWrapper } from '../../shapes/sources/index.ts'
import { storableText } from '../../shapes/storable.ts'
import { hasStream, isStreaming, readStreams } from '../../shapes/streams/read.ts'
import { copyData } from '../../support/copy.ts'
import { messageOf, unlessMisuse } from '../../support/errors.ts'
import { now } from '../../support/host.ts'
import { isRecord } from '../../support/record.ts'
import type { Message } from '../../support/setting-types.ts'
import { withoutWarnings } from '../../support/warn.ts'

/** What the app gets beside the request. */
export interface AppContext {
  row: Row
  signal: AbortSignal
  /** The conversation so far, ending with this turn of the user. */
  messages: Message[]
  /** Differs for every run of every row, and is the same through one conversation. */
  runId?: string
}

/** What a set gives its app. */
export type RunContext = AppContext & { runId: string }

/**
 * The app under test. It gets the request as it was written, and returns text, a provider's or a framework's result, a
 * stream, or its own object such as `{ response, retrieved_context?, usage? }`. One that needs `messages` is an
 * `App<Request, AppContext>`; without that, your own code can call it with none.
 */
export type App<Request = string, Context = Omit<AppContext, 'messages'> & Partial<AppContext>, Output = unknown> = (
  request: Request,
  context: Context,
) => Output

/** One turn of the user in a conversation. */
export interface AppTurn {
  text: string
  /** The same, in the form that the app takes. */
  request: unknown
  /** What has been said since the row's own history. */
  since: Turn[]
}

/** What the app gave for a row, or what the row holds where there is no app. */
export interface Answer {
  /** The row with the answer in it. */
  row: Row
  /** What scorers get: the app's own value, or a stream's text. */
  output?: unknown
  /** Who kept the row from having an answer to judge, and how. The judge's model does where it is stopped or plays the user. */
  failure?: { of: 'app' | 'model'; error: string }
  latencySeconds?: number
  tokens?: Tokens
  /** The app gave no context, so the row kept its stored one. */
  storedContext?: boolean
  /** The fields of the app's result that nothing used. */
  unread?: string[]
  notices?: Notice[]
}

/** Who reads a set's answers. */
export interface AnswerReaders {
  /** Some judge needs a response, so context alone is no answer. */
  needsResponse: boolean
  /** No judge does, only scorers. */
  onlyScored: boolean
}

const WHAT = 'What the app returned'

/** Moves a stored field out of the app's way, to a name that no other column has. */
function moveAside(row: Row, field: string, name = `original_${field}`, value = row[field]): void {
  if (row[field] === undefined) return
  let free = name
  while (Object.hasOwn(row, free)) free = `original_${free}`
  setField(row, free, value)
  delete row[field]
}

/** A row without what an earlier app said, which must not stand in for what this one fails to give. */
function withoutStoredAnswer({ row: stored, columns }: Case): Row {
  const row = { ...stored }
  const { header, written } = columns.get('response') ?? {}
  // A column such as `answer` gets its own name back. `Response` is too like the field's.
  const keepsHeader = header !== undefined && (matchField(header)?.rank ?? RANK.otherName) >= RANK.otherName
  if (keepsHeader) moveAside(row, 'response', header, written)
  else moveAside(row, 'response')
  const isStored = (name: string): boolean => columns.get(name)?.use !== 'variable'
  if (isStored('tool_calls') && listedCalls(row.tool_calls)) moveAside(row, 'tool_calls')
  if (isStored('assistant_messages') && textsIn(row, 'assistant_messages')) moveAside(row, 'assistant_messages')
  setAttachments(row, attachmentsOf(row, 'request'))
  return row
}

const hasPassages = (chunks: readonly Chunk[] = []): boolean => chunks.some((chunk) => 'content' in chunk)

/** Puts what the app returned into the row that it was `asked`. */
function toAnswer(asked: Row, request: unknown, output: unknown, { needsResponse, onlyScored }: AnswerReaders): Answer {
  const row = { ...asked }
  const hasContextField = isRecord(output) && 'retrieved_context' in output
  if (hasContextField && !needsResponse && Object.keys(output).length === 1) {
    moveAside(row, 'retrieved_context')
    return { row: { ...row, retrieved_context: toChunks(output.retrieved_context, `${WHAT}: "retrieved_context"`) } }
  }
  const {
    tokens,
    unread: unreadFields = [],
    notices = [],
    isQuotedContext,
    retrieved_context: chunks,
    attachments = [],
    ...said
  } = parseAppReply(output, WHAT)

  // Stored context serves an app that only generates, or that gives only links or quotes where the row has the passages.
  const isPartial = isQuotedContext || (Boolean(chunks?.length) && !hasPassages(chunks))
  const storedContext =
    row.retrieved_context !== undefined &&
    !hasContextField &&
    (!chunks || (isPartial && hasPassages(row.retrieved_context)))
  if (!storedContext) {
    moveAside(row, 'retrieved_context')
    if (chunks) row.retrieved_context = chunks
  }

  // A chain hands its input back beside its answer.
  const isEcho = (name: string): boolean => isRecord(output) && [request, asked.request].includes(output[name])
  const unread = unreadFields.filter((name) => !isEcho(name))
  if (storedContext && chunks) unread.push(isQuotedContext ? 'the passages that it cited' : 'the links to its sources')
  for (const [field, value] of Object.entries(said)) {
    // A column of this name that is still here is the user's own.
    if (isMissing(row[field])) row[field] = value
    else if (!isEmpty(value)) unread.push(field)
  }
  setAttachments(row, [...attachmentsOf(row), ...attachments, ...attachedTo('response', mediaInText(said.response))])
  if (onlyScored) return { row, tokens, storedContext }
  const quoted: Notice[] = isQuotedContext && !storedContext ? [{ type: 'quoted-context' }] : []
  return { row, tokens, storedContext, unread, notices: [...notices, ...quoted, ...nonAnswerNotices(said.response)] }
}

/** With only scorers, any value is an output. The row has what can be read of it, and nothing is said about the rest. */
function toAnyAnswer(asked: Row, output: unknown, read: () => Answer): Answer {
  return withoutWarnings(() => unlessMisuse(read)) ?? { row: { ...asked, response: storableText(output) } }
}

function toMessage({ role, content }: Turn): Message {
  return { role: role === 'assistant' ? role : role === 'system' || role === 'developer' ? 'system' : 'user', content }
}

/** The answer that a row holds itself. */
export function storedAnswer(testCase: Case): Answer {
  const { tokens, error } = testCase.trace ?? {}
  return {
    row: toLoadedRow(testCase),
    output: storedOutput(testCase),
    tokens,
    failure: error ? { of: 'app', error } : undefined,
  }
}

/** Calls the app for a row, or for one `turn` of it, and reads its stream. It never rejects: an error is in the answer. */
export async function callApp<Request>(
  app: App<Request, RunContext>,
  testCase: Case,
  { needsResponse, onlyScored }: AnswerReaders,
  { settings, signal, runId }: JudgeContext & { runId: string },
  turn?: AppTurn,
): Promise<Answer> {
  const { row } = testCase
  const { text, request, since } = turn ?? { text: row.request, request: testCase.input, since: [] }
  const thisTurn = { request: text, ...(since.length > 0 && { history: [...(row.history ?? []), ...since] }) }
  const asked = Object.assign(withoutStoredAnswer(testCase), thisTurn)
  const messages = [...earlierTurns(testCase), ...since, { role: 'user', content: text }].map(toMessage)
  const started = now()
  try {
    let isStream = false
    const call = async (getSignal: () => AbortSignal): Promise<unknown> => {
      const context = { row: copyData({ ...row, ...thisTurn }), signal: getSignal(), messages, runId }
      const returned = await app(request as Request, context)
      isStream = isStreaming(withoutClientWrapper(returned))
      // A client's wrapper stays on for scorers, which get just what the app returned.
      return hasStream(returned) ? readStreams(returned, getSignal(), WHAT) : returned
    }
    const output = await withDeadline(call, settings.timeout, signal)
    const latencySeconds = Math.round(now() - started) / 1000
    const read = (): Answer =>
      toAnswer(asked, request, withoutClientWrapper(output), {
        needsResponse: needsResponse || turn !== undefined,
        onlyScored,
      })
    const answer = onlyScored && output !== undefined ? toAnyAnswer(asked, output, read) : read()
    return { ...answer, output: isStream ? answer.row.response : output, latencySeconds }
  } catch (thrown) {
    return { row: asked, failure: { of: 'app', error: redact(messageOf(thrown), settings) } }
  }
}
