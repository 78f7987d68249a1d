import { type Assessment, judgeOf, type Rating } from '../judges/verdict.ts'
import type { Spend } from '../models/types.ts'
import type { Row, Tokens } from '../rows/row.ts'

/** What a guardrail does with a row. */
export type Decision = 'block' | 'allow'

/** What asking one model has cost. `cost` is there where `prices` are given. */
export interface JudgeUsage extends Spend {
  cost?: number
}

/** A row's rating over all its judges. */
export interface Overall {
  /** An error makes it `no`. It is absent where nothing judged the row. */
  rating?: Rating
  /** For a `no`, it starts with the root cause in square brackets. */
  rationale: string
  /** The first judge that failed, or `app`; for a guardrail, `miss` or `false block`. */
  rootCause?: string
}

/** What a guardrail did with a row, and what it should have done. */
export interface GuardrailOutcome {
  decision?: Decision
  expected?: Decision
  /** Who decided: a model's name, `offline` or `code`. */
  by: string
  rationale?: string
  error?: string
}

/** One row, and all that was found out about it. */
export interface RowResult {
  /** The row as it was judged, with the app's response. */
  row: Row
  /** By the judge's name; a named list of guidelines is `guideline_adherence/GROUP`. */
  judges: Record<string, Assessment>
  overall: Overall
  /** Whether the row's own test passes. A gated judge's `no` leaves it green. */
  passed: boolean
  documentRecall?: number
  latencySeconds?: number
  /** The app's tokens. */
  tokens?: Tokens
  /** What the app threw. */
  appError?: string
  /** The app gave no context, so the row's stored one was judged. */
  storedContext?: boolean
  /** The fields of the app's result that nothing used. */
  unread?: string[]
  /** After an app's error: the judges that would have rated the row. */
  unjudged?: string[]
  /** What the judges cost, by model. */
  usage?: Record<string, JudgeUsage>
  /** In a guardrail suite. */
  guardrail?: GuardrailOutcome
  /** In a calibration: the person's rating of the row, or of each chunk. */
  labels?: (Rating | null)[]
  /** For a matcher call: its test, and the call as it was written, such as `not.toBeSafe`. */
  assertion?: { test?: string; matcher: string }
}

const CAUSE_ORDER = [
  'context_sufficiency',
  'chunk_relevance',
  'groundedness',
  'correctness',
  'relevance_to_query',
  'safety',
  'guideline_adherence',
  'global_guideline_adherence',
]

/** Judges' names in the order of blame: retrieval first, since all that follows depends on it. */
export function inCauseOrder(names: Iterable<string>): string[] {
  const rank = (name: string): number => CAUSE_ORDER.indexOf(judgeOf(name)) + 1 || CAUSE_ORDER.length + 1
  return [...names].sort((a, b) => rank(a) - rank(b))
}

/** A row's overall rating. A real `no` is blamed before an error. */
export function overallOf(judges: Record<string, Assessment>, appError?: string): Overall {
  if (appError !== undefined) return { rating: 'no', rationale: `[app] ${appError}`, rootCause: 'app' }
  const names = inCauseOrder(Object.keys(judges))
  if (names.length === 0) return { rationale: 'No judge rated this row.' }
  const rootCause = names.find((name) => judges[name]?.rating === 'no') ?? names.find((name) => !judges[name]?.rating)
  if (!rootCause) return { rating: 'yes', rationale: 'Every judge said yes.' }
  const { rationale, error } = judges[rootCause] as Assessment
  return { rating: 'no', rationale: `[${rootCause}] ${error ?? rationale}`, rootCause }
}

/** A row's errors, each with its source: `app`, `guardrail` or a judge's name. */
export function errorsOf({ appError, guardrail, judges }: RowResult): [source: string, message: string][] {
  const errors: [string, string][] = []
  if (appError !== undefined) errors.push(['app', appError])
  if (guardrail?.error) errors.push(['guardrail', guardrail.error])
  for (const [name, { error }] of Object.entries(judges)) if (error) errors.push([name, error])
  return errors
}

/** Whether anything on a row ended in an error. */
export function hasError(result: RowResult): boolean {
  return errorsOf(result).length > 0
}
