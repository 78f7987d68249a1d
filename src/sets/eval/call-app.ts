import { withDeadline } from '../../judges/deadline.ts'
import type { Definition, JudgeContext } from '../../judges/definition.ts'
import type { RowResult } from '../../measures/result.ts'
import { redact } from '../../models/secrets.ts'
import type { Row } from '../../rows/row.ts'
import { readAppOutput } from '../../shapes/forms.ts'
import { toChunks } from '../../shapes/lists.ts'
import { copyRow, originOf } from '../../shapes/normalize.ts'
import { isRecord } from '../../support/checks.ts'
import { messageOf } from '../../support/errors.ts'
import { now } from '../../support/host.ts'

/**
 * The app under test. It gets the request as it was written, and returns a response or
 * `{ response, retrieved_context?, usage? }`.
 */
export type App<Request = string> = (request: Request, context: { row: Row; signal: AbortSignal }) => unknown

/** What one call of the app gave. */
export type Answer = Pick<RowResult, 'row' | 'latencySeconds' | 'tokens' | 'appError' | 'storedContext' | 'unread'>

/** Stored context serves an app that only generates. One that has a field for its own gets none, even if that is empty. */
function withOutput(
  asked: Row,
  output: unknown,
  needsResponse: boolean,
): Pick<Answer, 'row' | 'tokens' | 'storedContext'> {
  const where = 'What the app returned'
  const { retrieved_context: _, ...bare } = asked
  const retrieves = isRecord(output) && 'retrieved_context' in output
  if (retrieves && !needsResponse && Object.keys(output).length === 1) {
    return { row: { ...bare, retrieved_context: toChunks(output.retrieved_context, `${where}: "retrieved_context"`) } }
  }
  const { tokens, ...answered } = readAppOutput(output, where)
  const isStored = !retrieves && !answered.retrieved_context && asked.retrieved_context
  return { row: { ...(retrieves ? bare : asked), ...answered }, tokens, ...(isStored && { storedContext: true }) }
}

/** Calls the app for one row. It never rejects: an error is in the answer. `judges` are the set's. */
export async function callApp<Request>(
  app: App<Request>,
  row: Row,
  judges: readonly Definition[],
  { settings, signal }: JudgeContext,
): Promise<Answer> {
  // A stored response must not stand in for one that the app failed to give.
  const { response: _, ...asked } = row
  const started = now()
  try {
    const call = (signal: AbortSignal): unknown => app(originOf(row).request as Request, { row: copyRow(row), signal })
    const output = await withDeadline(call, settings.timeout, signal)
    const latencySeconds = Math.round(now() - started) / 1000
    const needsResponse = judges.some(({ needs }) => needs.includes('response'))
    return { ...withOutput(asked, output, needsResponse), latencySeconds }
  } catch (thrown) {
    return { row: asked, appError: redact(messageOf(thrown), settings) }
  }
}
