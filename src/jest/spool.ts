import { appendFileSync, closeSync, fstatSync, openSync, readdirSync, readSync } from 'node:fs'
import { join } from 'node:path'
import type { TestRecord } from '../sets/host.ts'
import { encodeForReporter, type Origin, type RunRecord } from '../sets/records.ts'
import { uniqueName } from '../support/hash.ts'

/** Names the folder where workers leave records for the reporter, since Jest has no channel for them. */
export const SPOOL_VARIABLE = 'EXPECT_JUDGE_SPOOL'

/** The first line of a spool file. Paths are absolute. */
export interface SpoolHeader {
  file: string
  root: string
  /** The project's `displayName`. */
  project?: string
  /** Whether `.only` left out tests of this file. */
  focused: boolean
}

/** Gives a function that appends records to a new spool file. A worker that is killed has lost none. */
export function openSpool(folder: string, header: SpoolHeader): (record: TestRecord) => void {
  const path = join(folder, `${uniqueName()}.jsonl`)
  appendFileSync(path, `${JSON.stringify(header)}\n`)
  return (record) => appendFileSync(path, `${encodeForReporter(record)}\n`)
}

/** Reads what has been added to a folder of spool files since the last time. */
export class SpoolReader {
  readonly #folder: string
  readonly #place: (header: SpoolHeader) => Origin
  readonly #files = new Map<string, { offset: number; origin?: Origin }>()

  constructor(folder: string, place: (header: SpoolHeader) => Origin) {
    this.#folder = folder
    this.#place = place
  }

  *read(): Generator<RunRecord> {
    for (const name of readdirSync(this.#folder).filter((entry) => entry.endsWith('.jsonl'))) {
      const file = this.#files.get(name) ?? { offset: 0 }
      this.#files.set(name, file)
      const added = readFrom(join(this.#folder, name), file.offset)
      // A last line with no end is still being written.
      for (let start = 0, end = added.indexOf('\n'); end >= 0; start = end + 1, end = added.indexOf('\n', start)) {
        const line = JSON.parse(added.toString('utf8', start, end))
        file.offset += end + 1 - start
        if (file.origin) yield Object.assign(line, file.origin)
        else file.origin = this.#place(line)
      }
    }
  }
}

function readFrom(path: string, offset: number): Buffer {
  const descriptor = openSync(path, 'r')
  try {
    const buffer = Buffer.allocUnsafe(fstatSync(descriptor).size - offset)
    return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, offset))
  } finally {
    closeSync(descriptor)
  }
}
