import { relative, sep } from 'node:path'
import { type Config, reporterSettings } from '../config.ts'
import type { BaselineOwner } from '../gates/baseline/file.ts'
import { kindOf } from '../rows/values.ts'
import { isAsymmetric } from '../shapes/calls/asymmetric.ts'
import { storable } from '../shapes/storable.ts'
import { memoize } from '../support/memoize.ts'
import type { Fields } from '../support/record.ts'
import type { TestRecord } from './host.ts'

/** Where a record came from. Paths start at the root of the run. */
export interface Origin {
  file: string
  /** The runner's project, and its root where that is not the run's. */
  project?: string
  root?: string
}

/** A record as the reporter holds it. */
export type RunRecord = TestRecord & Origin & { settings?: Config }

/** The sets of a run that have a baseline. */
export function baselineOwners(records: readonly RunRecord[]): BaselineOwner[] {
  return records.flatMap((record): BaselineOwner[] => {
    if (record.type === 'baseline') return [record.owner]
    return record.type === 'set' && record.info.spec.baseline ? [record.info] : []
  })
}

const isPattern = (value: unknown): boolean => kindOf(value) === 'RegExp' || isAsymmetric(value)

/** Whether a value holds a regular expression or a matcher, which JSON would lose. Looking costs less than a replacer. */
function hasPattern(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false
  if (isPattern(value)) return true
  if ('toJSON' in value) return false
  for (const key in value) if (hasPattern((value as Fields)[key])) return true
  return false
}

/** A record as one line of JSON. A user's column may hold what JSON cannot, and that must not lose the row. */
export function encodeRecord(record: Partial<RunRecord>): string {
  try {
    if (!hasPattern(record)) return JSON.stringify(record)
  } catch {
    // A cycle or a bigint.
  }
  const ancestors: unknown[] = []
  return JSON.stringify(record, function (this: unknown, _key, value: unknown) {
    if (typeof value === 'bigint' || isPattern(value)) return storable(value)
    ancestors.length = ancestors.indexOf(this) + 1
    if (ancestors.includes(value)) return '[circular]'
    if (typeof value === 'object') ancestors.push(value)
    return value
  })
}

/** A record as a worker sends it. A row's is encoded ahead of its test. */
export const encodeForReporter = memoize((record: TestRecord): string =>
  encodeRecord({ ...record, settings: reporterSettings() }),
)

/** The origin of a test file's records, from absolute paths. */
export function placeOf(runRoot: string, file: string, projectRoot: string, project?: string): Origin {
  const from = (path: string): string => relative(runRoot, path).replaceAll(sep, '/')
  return { file: from(file), project: project || undefined, root: from(projectRoot) || undefined }
}
