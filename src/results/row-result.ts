import type { Assessment, Outcome, Rating } from '../judges/verdict.ts'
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

/** One run of a row: its value on each measure that has one, and its first error. */
export interface Ratings {
  values: Record<string, number>
  /** The same with only the baseline's judges and by its rules, where that differs. */
  comparable?: Record<string, number>
  /** For a row with no pair in the baseline: the measures that this run missed. */
  missed?: string[]
  error?: string
  /** The set does not tolerate the error, so this run's values are ignored. */
  isFatal?: boolean
  /** The cache mode is `replay`, so the error is most likely a verdict that was never stored. */
  isUnrecorded?: boolean
  /** A strict judge that said `no` in this run. */
  strictNo?: { judge: string; rationale: string }
}

/** What a row gave in its baseline or, where the set has none, in the last run on this machine. */
export interface Earlier {
  from: 'baseline' | 'last run'
  /** It is there only where it differs from the present one. */
  response?: string
  /** For the last run: the earlier value of each measure that has changed. */
  values?: Record<string, number>
}

/** What a scorer gave a row. With neither `value` nor `error`, it does not apply. */
export interface Score extends Pick<Outcome, 'rationale' | 'error'> {
  /** The name of the scorer that gave it. A scorer can give several scores, or name its score itself. */
  scorer: string
  /** From 0 to 1. */
  value?: number
  /** Whether it reaches the scorer's `min`, where that has one. */
  rating?: Rating
  metadata?: unknown
  /** The model, or `offline`, where the scorer ran a judge. */
  by?: string
  /** Under `repeat`: the share of the row's runs that it applied to, where that is not all. */
  share?: number
}

/** How a later app's answer did against the first app's. In a `flip`, each order of the two chose another. */
export type Preference =
  | {
      outcome: 'win' | 'loss' | 'tie' | 'flip'
      rationale: string
      /** Whether the model chose the longer answer, where it chose one and their lengths differ. */
      longerWon?: boolean
    }
  | { error: string }

/** A preference's error, if it has one. */
export function preferenceError({ preference }: Pick<RowResult, 'preference'>): string | undefined {
  return preference && 'error' in preference ? preference.error : undefined
}

/** One row, with its verdicts and its outcome. */
export interface RowResult {
  /** The row as it was judged, with the app's response. */
  row: Row
  /** By the judge's name; a named list of guidelines is `guideline_adherence/GROUP`. */
  judges: Record<string, Assessment>
  /** By the score's name. An error is under its scorer's name. */
  scores?: Record<string, Score>
  /** What the scorers got as `output` and `expected`, as JSON data. A regular expression or a matcher is text here. */
  output?: unknown
  expected?: unknown
  /** Where a score is below 1: the places where the two differ, in words. */
  differences?: string[]
  /** The row's columns that scorers got as more than text, so that saved results can give them back. */
  jsonColumns?: string[]
  /** Under `groupBy`: the groups that the row is in. */
  groups?: readonly string[]
  overall: Overall
  /** Whether the row's own test passes. A gated judge's `no` leaves it green. */
  passed: boolean
  /** The judges, or the measures of retrieval, that failed the row's own test. */
  failedBy?: string[]
  /** Why the row's own test failed, where no judge's verdict says it. */
  shortfall?: string
  /** The judges that found personal data in the answer, which a log or a committed file must then not repeat. */
  privateBy?: string[]
  /** The judges that said `yes` only because the answer is empty. A gate gives no credit for that. */
  vacuous?: string[]
  /** The answer is empty and calls no tool, so a gate counts it as `no` for `overall`. */
  saidNothing?: true
  documentRecall?: number
  /** The other measures of retrieval that the set's thresholds name, such as `document_mrr`. */
  measures?: Record<string, number>
  latencySeconds?: number
  /** The app's tokens. */
  tokens?: Tokens
  /** Why the judge's model was stopped, where that cost the row a verdict. */
  stoppedBy?: string
  /** What the app threw. */
  appError?: string
  /** The app gave no context, so the row's stored one was judged. */
  storedContext?: boolean
  /** The fields of the app's result that nothing used. */
  unread?: string[]
  /** Notices of how the app's result was read, where a wrong guess could change a verdict. */
  guesses?: string[]
  /** After an app's error: the judges that would have rated the row. */
  unjudged?: string[]
  /** The judges that skipped the row, each with the input that it lacked. */
  skipped?: Record<string, string>
  /** The judges that rated the row against an empty context, since it had none. */
  judgedWithoutContext?: string[]
  /** In a shard that saw no context: `merge` counts the row's skips as `no` if another shard saw any. */
  awaitsContext?: boolean
  /** Under `repeat`: each run. The rest of this result is the worst of them. */
  repeats?: RowResult[]
  /** What the row gave before, where its answer or a rating has changed. */
  earlier?: Earlier
  /** How often the runner retried the row's test. The rest of this result is from the last attempt. */
  retries?: number
  /** For a retried row: each judge's first verdict, which is what the rates and the gates count. */
  first?: RowResult
  /** The ratings of each further run that a baseline asked for. */
  reruns?: Ratings[]
  /** What the judges cost, by model. */
  usage?: Record<string, JudgeUsage>
  /** Under `prefer`, for each app after the first. */
  preference?: Preference
  /** In a guardrail suite. */
  guardrail?: GuardrailOutcome
  /** In a calibration: the person's rating of the row, or of each chunk. */
  labels?: (Rating | null)[]
  /** For a matcher call: its test, and the call as it was written, such as `not.toBeSafe`. */
  assertion?: { test?: string; matcher: string }
}

/** All that says `yes` or `no` to a row or has an error: its judges, and then its scores that have a `min` or an error. */
export function outcomesOf({
  judges,
  scores,
  differences,
}: Pick<RowResult, 'judges' | 'scores' | 'differences'>): Record<string, Outcome> {
  if (!scores) return judges
  const outcomes: Record<string, Outcome> = { ...judges }
  for (const [name, score] of Object.entries(scores)) {
    if (score.error || score.rating === 'yes') outcomes[name] = score
    else if (score.rating) outcomes[name] = { ...score, rationale: scoreText(score, differences) }
  }
  return outcomes
}

/** A score in words, such as `Scored 0.5: total is 13, expected 12`. It adds the row's `differences`, unless its rationale has them. */
export function scoreText({ value, rationale = '', error }: Score, differences: readonly string[] = []): string {
  if (value === undefined) return error ? `Error: ${error}` : 'It does not apply.'
  const added = differences.some((text) => rationale.includes(text)) ? [] : differences
  const details = [...added, rationale].filter(Boolean).join('; ')
  return `Scored ${Number(value.toFixed(3))}${details ? `: ${details}` : '.'}`
}

/** A row's errors, each with its source: `app`, `guardrail`, `prefer`, or a judge's or a scorer's name. */
export function errorsOf(result: RowResult): [source: string, message: string][] {
  const { appError, guardrail } = result
  const errors: [string, string][] = []
  if (appError !== undefined) errors.push(['app', appError])
  if (guardrail?.error) errors.push(['guardrail', guardrail.error])
  const outcomes = outcomesOf(result)
  for (const name in outcomes) if (outcomes[name]?.error) errors.push([name, outcomes[name].error])
  const unpreferred = preferenceError(result)
  if (unpreferred) errors.push(['prefer', unpreferred])
  return errors
}

/** Whether anything on a row ended in an error. */
export function hasError(result: RowResult): boolean {
  return errorsOf(result).length > 0
}

/** Whether the app's answer is blank. */
export function isEmptyAnswer({ row }: RowResult): boolean {
  return row.response !== undefined && /^[\s\p{Cf}]*$/u.test(row.response)
}

/** A row as the rates and the gates count it: a retry can pass its test, but the first verdicts stand. */
export function firstVerdicts(result: RowResult): RowResult {
  const { first, passed, failedBy, shortfall, retries, reruns, stoppedBy, usage } = result
  return first ? { ...first, passed, failedBy, shortfall, retries, reruns, stoppedBy, usage } : result
}
