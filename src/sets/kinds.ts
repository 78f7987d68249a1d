import type { BaselineStore } from '../gates/baseline/file.ts'
import { aggregate } from '../measures/aggregate.ts'
import { judgeMeasuresOf } from '../measures/list.ts'
import type { GateOutcome } from '../results/gate.ts'
import { firstVerdicts, type RowResult } from '../results/row-result.ts'
import type { GateSpec, SetInfo } from '../results/set-info.ts'
import type { SetSummary } from '../results/summary.ts'
import { calibrationKind } from './calibration/agreement.ts'
import { evalKind } from './eval/kind.ts'
import { guardrailKind } from './guardrail/kind.ts'

/** What a kind of set does with its results. It calls nothing, so that a test, a reporter and `merge` can share it. */
export interface SetKind {
  /** The name of the test that holds the gates, or `undefined` where the set asks for none. */
  gateTest(spec: GateSpec): string | undefined
  /** Whether that one test also runs all the rows. */
  isOneTest?: boolean
  /** Makes the results of several shards what one whole run would have had. */
  join?(info: SetInfo, results: RowResult[]): RowResult[]
  checkGates(info: SetInfo, results: readonly RowResult[], store: BaselineStore): GateOutcome
  summarize(info: SetInfo, results: readonly RowResult[], outcome: GateOutcome): SetSummary
}

/** Matcher calls outside any set. Each has its own test, and `.not` leaves `overall` with no meaning. */
const assertionsKind: SetKind = {
  gateTest: () => undefined,
  checkGates: () => ({ gates: [], notices: [] }),
  summarize: (info, results, outcome) => aggregate(info, results, outcome, judgeMeasuresOf(info, results)),
}

const KINDS: Record<SetInfo['kind'], SetKind> = {
  eval: evalKind,
  guardrail: guardrailKind,
  calibration: calibrationKind,
  assertions: assertionsKind,
}

/** A set's kind. */
export function kindOf({ kind }: Pick<SetInfo, 'kind'>): SetKind {
  return KINDS[kind]
}

/** Why a set's gates were not checked, if it ran only in part. */
export function partialNotice({ partial, shard }: SetInfo): string | undefined {
  if (partial === 'shard')
    return `This is shard ${shard?.index}/${shard?.count}. Its gates are left to "expect-judge merge".`
  return (
    partial &&
    'A filter left out part of this set, so its baseline and other gates were not checked. Each row had to pass by itself.'
  )
}

/** Checks the gates of a set of any kind, on all its rows. */
export function checkGates(info: SetInfo, results: readonly RowResult[], store: BaselineStore): GateOutcome {
  return kindOf(info).checkGates(info, results.map(firstVerdicts), store)
}

/** The summary of a set of any kind. */
export function summarize(info: SetInfo, results: readonly RowResult[], outcome: GateOutcome): SetSummary {
  return kindOf(info).summarize(info, results.map(firstVerdicts), outcome)
}
