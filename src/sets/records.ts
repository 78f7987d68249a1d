import { relative, sep } from 'node:path'
import { type Config, reporterSettings } from '../config.ts'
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

/** A record as one line of JSON. A user's column may hold what JSON cannot, and that must not lose the row. */
export function encodeRecord(record: Partial<RunRecord>): string {
  try {
    return JSON.stringify(record)
  } catch {
    const ancestors: unknown[] = []
    return JSON.stringify(record, function (this: unknown, _key, value: unknown) {
      if (typeof value === 'bigint') return String(value)
      ancestors.length = ancestors.indexOf(this) + 1
      if (ancestors.includes(value)) return '[circular]'
      if (typeof value === 'object') ancestors.push(value)
      return value
    })
  }
}

/** A record as a worker sends it. */
export function encodeForReporter(record: TestRecord): string {
  return encodeRecord({ ...record, settings: reporterSettings() })
}

/** The origin of a test file's records, from absolute paths. */
export function placeOf(runRoot: string, file: string, projectRoot: string, project?: string): Origin {
  const from = (path: string): string => relative(runRoot, path).replaceAll(sep, '/')
  return { file: from(file), project: project || undefined, root: from(projectRoot) || undefined }
}
