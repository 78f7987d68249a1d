import type { Shard } from '../config.ts'
import type { JudgeType, Rating } from '../judges/verdict.ts'
import type { Measure } from './measure.ts'
import type { JudgeUsage, RowResult } from './result.ts'

/** A 95% interval. */
export type Interval = [low: number, high: number]

/** What decides a judge's verdicts, so that a baseline can tell whether it is comparable. */
export interface JudgeStamp {
  model: string
  /** The score above which it says `yes`. */
  threshold?: number
  /** A built-in's revision. */
  revision?: number
  /** A hash of a custom prompt. */
  prompt?: string
  /** A hash of the examples. */
  examples?: string
}

/** What measures and gates need to know of a judge, so that none of them tests its name. */
export interface JudgeTraits {
  type?: JudgeType
  strict?: boolean
  /** One `yes` chunk is enough for the row. */
  anyChunk?: boolean
  /** A response that it rejects is not kept in a baseline. */
  hidesResponse?: boolean
  /** Under a gate, a row with no context is judged against an empty one. */
  judgesEmptyContext?: boolean
  /** It says `yes` to an empty answer, which claims nothing, so a gate does not count that. */
  passesSilence?: boolean
}

/** How a set is held to its baseline. */
export interface BaselineSpec {
  alpha: number
  maxDrop: number
  /** The runs of each row in a new baseline. */
  runs: number
  /** Whether the baseline keeps each row's answer. */
  responses: boolean
}

/** Which faults are planted in a set's good answers, and how many its judges must notice. */
export interface SabotageSpec {
  kinds: string[]
  atLeast: number
  /** Whether the user named the kinds, so that each must find rows to spoil. */
  isListed: boolean
}

/** What a set must reach. */
export interface GateSpec {
  thresholds?: Record<string, number>
  baseline?: BaselineSpec
  maxErrorRate?: number
  /** The runs of each row, where there are several. */
  repeat?: number
  sabotage?: SabotageSpec
  maxMissRate?: number
  maxFalseBlockRate?: number
  minAgreement?: number
  minKappa?: number
}

/** How a set's data was read. */
export interface Reading {
  /** The columns that nothing used. */
  unread: string[]
  /** Each guess that could change a verdict, as a sentence for the summary. */
  guesses: string[]
}

/** All that is known of a set before its rows run. With its rows, it is enough to check its gates. */
export interface SetInfo {
  kind: 'eval' | 'guardrail' | 'calibration' | 'assertions'
  name: string
  /** The rows of the whole set, in every shard. */
  size: number
  /** A hash of the rows' inputs, by which shards of one set know each other. */
  digest?: string
  spec: GateSpec
  /** In the order of blame. */
  judges: Record<string, JudgeStamp & JudgeTraits>
  /** The runner's project, where it keeps baselines of its own. */
  project?: string
  /** For one of several `apps`: the set that they share, with an id that tells it from others in its file. */
  group?: { id: string; name: string; app: string; index: number }
  /** A hash of the set's global guidelines. */
  guidelines?: string
  reading?: Reading
  /** Why this run holds only part of the set. */
  partial?: 'filtered' | 'shard'
  shard?: Shard
}

/** A row that a gate names. */
export interface GateRow {
  id: string
  request: string
  detail: string
}

/** One check on a whole set. */
export interface Gate {
  kind: 'threshold' | 'baseline' | 'errors' | 'rate' | 'answers' | 'unpaired' | 'strict' | 'sabotage'
  /** The judge or rate that it checks. */
  measure?: string
  passed: boolean
  message: string
  /** The rows behind a failure: the first 200, and how many there are. */
  rows?: GateRow[]
  rowCount?: number
}

/** A measure against its baseline, on the rows that pair. */
export interface Change {
  before: number
  after: number
  pairs: number
  worse: number
  better: number
  /** The paired test's: one-sided, and corrected across the judges. */
  p: number
  /** The rows that stayed worse, and those that stayed better, when they were run again. */
  broken?: number
  fixed?: number
  regressed: boolean
}

/** A rating whose first run differs from the baseline's. A yes/no rating is 1 or 0. */
export interface Flip {
  id: string
  measure: string
  from: number
  /** It is null where the row has lost the rating. */
  to: number | null
  /** What running the row again showed. */
  status?: 'broken' | 'fixed' | 'flaky'
  /** Its runs before and now, such as `passed 3 of 3, now 0 of 8`. */
  counts?: string
}

/** How a run differs from its baseline. Lists hold rows' ids. */
export interface Comparison {
  /** By measure. */
  changes: Record<string, Change>
  flips: Flip[]
  added: string[]
  removed: string[]
  edited: string[]
}

/** What checking a set's gates gave. */
export interface GateOutcome {
  gates: Gate[]
  notices: string[]
  comparison?: Comparison
  /** The notices say what the new baseline accepts. */
  wroteBaseline?: boolean
}

/** One line of a set's table: a judge, `overall` or a measure of retrieval. */
export interface MeasureSummary {
  name: string
  kind: Measure['kind']
  type?: JudgeType
  /** What its offline form is called, where that did less than its name says. */
  title?: string
  /** Who judged: models' names, `offline` or `code`. */
  by: string[]
  /** Absent where no row was rated. */
  value?: number
  interval?: Interval
  /** Under `repeat`: the mean over all runs. `value` then counts each row by its worst run. */
  perRun?: number
  rated: number
  errors: number
  unstable: number
  /** The verdicts that are only an offline judge's best guess, where there are any. */
  unsure?: number
  /** The rows whose own test this judge failed, where there are any. */
  failed?: number
  threshold?: number
  change?: Change
}

/** `count` in `of`. With `of` at 0 there is no value. */
export interface Rate {
  count: number
  of: number
  value?: number
  interval?: Interval
}

/** A guardrail's mistakes. Rows with an error are in none of the counts. */
export interface GuardrailRates {
  /** Counts by what was expected, then by what the guardrail did. */
  confusion: Record<'block' | 'allow', Record<'block' | 'allow', number>>
  /** Allowed, of the rows that should be blocked. */
  missRate: Rate
  /** Blocked, of the rows that should be allowed. */
  falseBlockRate: Rate
}

/** A guardrail's rates, in all and by the rows' `category`. */
export interface GuardrailSummary extends GuardrailRates {
  categories: (GuardrailRates & { category: string })[]
}

/** How well a judge agrees with a person. A per-chunk judge is counted by chunk. */
export interface Agreement {
  judge: string
  /** Ratings that were compared. */
  compared: number
  /** Rows with no label. They are not judged. */
  unlabelled: number
  /** Labelled rows or chunks that got no verdict. They are left out. */
  errors: number
  /** Counts by the person's rating, then by the judge's. */
  confusion: Record<Rating, Record<Rating, number>>
  agreement?: number
  /** Absent, like `kappa`, where the labels are all the same; `note` then says so. */
  balancedAccuracy?: number
  kappa?: number
  intervals: { agreement?: Interval; balancedAccuracy?: Interval; kappa?: Interval }
  /** For a judge that scores: the threshold that would agree best on these rows. */
  bestThreshold?: { threshold: number; agreement: number; current: number }
  note?: string
}

/** How often a set's judges noticed one kind of fault. */
export interface SabotageSummary {
  kind: string
  /** The spoiled rows that got a `no`. */
  caught: Rate
  /** The spoiled rows that got no `no`, and an error. */
  errors: number
  /** The judges that said `no`, most first. */
  caughtBy: { judge: string; rows: number }[]
  atLeast: number
}

/** A good row with a fault planted in it, as the set's judges rated it. */
export interface SpoiledRow {
  kind: string
  /** Its place in the stable order in which rows are taken. */
  order: string
  /** What was done to it. */
  change: string
  result: RowResult
  /** The measures that noticed. */
  caughtBy: string[]
  /** Where none did: what would. */
  advice?: string
}

/** A set as `summary.json` holds it. */
export interface SetSummary extends Pick<GateOutcome, 'gates' | 'notices' | 'comparison'> {
  name: string
  kind: SetInfo['kind']
  /** The test file, from the project's root. */
  file?: string
  /** No row failed and no gate was missed. Where `partial` is set, the gates were not checked. */
  passed: boolean
  partial?: SetInfo['partial']
  /** `errors` and `no` count rows that had one, whether or not that failed their test. */
  rows: {
    total: number
    run: number
    failed: number
    no: number
    errors: number
    unstable: number
    /** Rows whose answer is blank, where there are any. */
    empty?: number
    /** Rows whose test the runner retried, where there are any. */
    retried?: number
  }
  /** The data's columns and the fields of the app's results that nothing used, where there are any. */
  unread?: { columns: string[]; fields: string[] }
  /** The rows that a judge passed over, by the input that they lacked. */
  skipped?: { judge: string; lacks: string; rows: number }[]
  /** Who judged: models' names, `offline` or `code`. */
  judgedBy: string[]
  /** The aggregates, under Agent Evaluation's names. */
  metrics: Record<string, number>
  measures: MeasureSummary[]
  /** Rows with a real `no`, by root cause, most first. */
  rootCauses: { cause: string; rows: number }[]
  /** The twenty commonest errors, each once. */
  errors: { source: string; message: string; rows: number }[]
  usage: Record<string, JudgeUsage>
  sabotage?: SabotageSummary[]
  guardrail?: GuardrailSummary
  calibration?: Agreement
}

/** A set's summary and its rows: what every report is drawn from. */
export interface SetReport {
  summary: SetSummary
  results: RowResult[]
  /** The spoiled rows that no judge noticed. */
  missed?: SpoiledRow[]
  group?: SetInfo['group']
}
