import { type BaselineStore, checkEvalGates } from '../gates/thresholds.ts'
import { aggregate } from '../measures/aggregate.ts'
import type { RowResult } from '../measures/result.ts'
import type { GateOutcome, SetInfo, SetSummary } from '../measures/types.ts'
import { agreementOf } from './calibration/agreement.ts'
import { calibrationGates } from './calibration/plan.ts'
import { guardrailGates, summarizeGuardrail } from './guardrail/rates.ts'

/** Why a set's gates were not checked, if it ran only in part. */
export function partialNotice({ partial, shard }: SetInfo): string | undefined {
  if (partial === 'shard')
    return `This is shard ${shard?.index}/${shard?.count}. Its gates are left to "expect-judge merge".`
  return (
    partial && 'A filter left out part of this set, so its gates were not checked and each row had to pass by itself.'
  )
}

/** Checks the gates of a set of any kind, on all its rows. */
export function checkGates(info: SetInfo, results: readonly RowResult[], store: BaselineStore): GateOutcome {
  if (info.kind === 'guardrail') return guardrailGates(info, results)
  if (info.kind === 'calibration') return { gates: calibrationGates(info, results), notices: [] }
  return checkEvalGates(info, results, store)
}

/** The summary of a set of any kind. */
export function summarize(info: SetInfo, results: readonly RowResult[], outcome: GateOutcome): SetSummary {
  const summary = aggregate(info, results, outcome)
  if (info.kind === 'guardrail') return { ...summary, guardrail: summarizeGuardrail(results) }
  if (info.kind === 'calibration') return { ...summary, calibration: agreementOf(info, results) }
  return summary
}
