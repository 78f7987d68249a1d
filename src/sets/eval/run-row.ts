import type { Case } from '../../dataset/case.ts'
import { withDeadline } from '../../judges/deadline.ts'
import { redact } from '../../models/auth/secrets.ts'
import type { Row } from '../../rows/row.ts'
import { copyData } from '../../support/copy.ts'
import { messageOf } from '../../support/errors.ts'
import { uniqueName } from '../../support/hash.ts'
import type { RowContext } from '../plan.ts'
import {
  type Answer,
  type AnswerReaders,
  type App,
  type AppTurn,
  callApp,
  type RunContext,
  storedAnswer,
} from './answer.ts'
import { playConversation } from './conversation.ts'
import { type Raters, rateAnswer, type Trial, unratedAnswer } from './trial.ts'

/** Prepares one run of a row. A function that it returns, or resolves to, is called once that run has been judged. */
export type Setup<Metadata = unknown> = (
  context: Omit<RunContext, 'messages'> & { row: { metadata: Metadata } },
) => unknown

/** What a set needs to run a row. */
export interface RowRunner extends Raters, AnswerReaders {
  app?: App<never, RunContext>
  setup?: Setup
  maxTurns?: number
}

type TrialContext = RowContext & { runId: string }
type Queue = RowContext['queue']

/** The app's answer. Each run has its own copy of the request, since an app may change it. */
function getAnswer(runner: RowRunner, given: Case, context: TrialContext, queue: Queue): Answer | Promise<Answer> {
  const { app, maxTurns } = runner
  if (!app) return storedAnswer(given)
  const testCase = { ...given, input: copyData(given.input) }
  const ask = (turn?: AppTurn): Promise<Answer> =>
    queue(async () => notStarted(testCase, context) ?? callApp(app, testCase, runner, context, turn))
  const { dialogue } = testCase
  return dialogue.kind === 'scripted' ? playConversation(testCase, dialogue.script, maxTurns, ask, context) : ask()
}

/** The answer of a row that is not worth an app's call, since the judge's model is stopped and the set cannot pass. */
function notStarted({ row }: Case, context: RowContext): Answer | undefined {
  const error = context.whyStopped()
  if (error !== undefined) context.onStop?.(error)
  return error === undefined ? undefined : { row, failure: { of: 'model', error } }
}

/** One run between its set-up and its clean-up. Checks and scorers run inside, so they can look at the state that it left. */
async function withSetup(setup: Setup, runner: RowRunner, testCase: Case, context: TrialContext): Promise<Trial> {
  const { settings, signal, runId } = context
  const { row } = testCase
  const failureOf = (step: string, thrown: unknown): Answer['failure'] => ({
    of: 'app',
    error: `${step} failed: ${redact(messageOf(thrown), settings)}`,
  })
  let answer = notStarted(testCase, context)
  let cleanUp: unknown
  try {
    if (!answer)
      cleanUp = await withDeadline(
        (getSignal) => setup({ row: copyData(row) as Row & { metadata: unknown }, signal: getSignal(), runId }),
        settings.timeout,
        signal,
      )
  } catch (thrown) {
    answer = { row, failure: failureOf('"setup"', thrown) }
  }
  answer ??= await getAnswer(runner, testCase, context, (work) => work())
  const trial = await rateAnswer(runner, testCase, answer, context)
  try {
    // With no signal, since it must run even where the test has ended.
    if (typeof cleanUp === 'function') await withDeadline(() => cleanUp(), settings.timeout)
    return trial
  } catch (thrown) {
    return { ...trial, answer: { ...answer, failure: answer.failure ?? failureOf('The clean-up of "setup"', thrown) } }
  }
}

/** Runs a row once: its app, its judges and its scorers. `previous` is the same run in the attempt that is being retried. */
export async function runTrial(
  runner: RowRunner,
  testCase: Case,
  rowContext: RowContext,
  previous?: Trial,
): Promise<Trial> {
  const unrated = unratedAnswer(previous, rowContext.info)
  if (unrated) return rateAnswer(runner, testCase, unrated, rowContext)
  const { app, setup } = runner
  if (!app && !setup) return rateAnswer(runner, testCase, storedAnswer(testCase), rowContext)
  const context = { ...rowContext, runId: uniqueName() }
  const { queue, settings } = context
  if (setup) return queue(() => withSetup(setup, runner, testCase, context))
  // An app that takes one call at a time may have state, so no other run may come between a conversation's turns.
  const isExclusive = settings.appConcurrency === 1 && testCase.dialogue.kind === 'scripted'
  const answer = isExclusive
    ? await queue(async () => getAnswer(runner, testCase, context, (work) => work()))
    : await getAnswer(runner, testCase, context, queue)
  return rateAnswer(runner, testCase, answer, context)
}

/** How a set runs a row once. */
export type TrialsOf = (runner: RowRunner) => (testCase: Case, context: RowContext, previous?: Trial) => Promise<Trial>

/** The way of a set that is compared with no other by `prefer`. */
export const plainTrials: TrialsOf = (runner) => (testCase, context, previous) =>
  runTrial(runner, testCase, context, previous)
