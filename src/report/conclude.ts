import type { RunRecord } from '../sets/records.ts'
import { collect, type RunFacts, toReports } from './collect.ts'
import { type Output, publish } from './publish.ts'

/** What a run's records came to. */
export interface Conclusion {
  /** Every set ran whole, and with no error. */
  isClean: boolean
  /** Why the run must fail, whatever its tests say. */
  fault?: string
}

const SWALLOWED =
  'No test failed, but a judge did not give the verdict that a test needed. An error fails the run even inside test.fails or a try block.'

/** Turns a run's records into the summary and the report's files. */
export function conclude(records: readonly RunRecord[], run: RunFacts, output: Output): Conclusion {
  const collected = collect(records)
  const reports = toReports(collected, run)
  const failed = reports.find(({ summary }) => !summary.passed)?.summary
  const swallowed = failed && !run.failed && failed.gates.every(({ passed }) => passed) ? SWALLOWED : undefined
  publish(reports, { ...output, failure: failed ? swallowed : run.failure })
  return {
    isClean: reports.every(({ summary: { partial, rows } }) => !partial && !rows.errors && rows.run === rows.total),
    fault: failed && (swallowed ?? `The set "${failed.name}" failed.`),
  }
}
