import { closeSync, existsSync, mkdirSync, openSync, rmSync, writeFileSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { join } from 'node:path'
import type { Shard } from '../config.ts'
import { checkVersion } from '../support/checks.ts'
import { UsageError } from '../support/errors.ts'
import { encodeRecord, type RunRecord } from './records.ts'

const VERSION = 1
const FILE = 'shard.jsonl'

/** What `merge` must know of a shard's run, besides its records. */
export interface ShardHeader {
  /** The part of each set's rows, from `JUDGE_SHARD`. */
  rowShard?: Shard
  /** The part of the test files, from the runner's `--shard`. */
  fileShard?: Shard
  /** How many tests failed, ours among them. */
  failedTests: number
  /** The run was stopped, or a file failed outside its tests. */
  broken: boolean
  /** `-t` or `.only` may have left out whole sets, which leave no record. */
  filtered?: boolean
}

/** Writes a shard's records into its report folder: a header, and then one record a line. */
export function writeShard(folder: string, header: ShardHeader, records: readonly RunRecord[]): void {
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, '.gitignore'), '*\n')
  const file = openSync(join(folder, FILE), 'w')
  try {
    writeFileSync(file, `${JSON.stringify({ version: VERSION, ...header, records: records.length })}\n`)
    for (const record of records) writeFileSync(file, `${encodeRecord(record)}\n`)
  } finally {
    closeSync(file)
  }
}

/** Removes an earlier run's shard, which `merge` could take for this one. */
export function removeShard(folder: string): void {
  rmSync(join(folder, FILE), { force: true })
}

/** Reads a shard from a report folder, or from the `.judge` folder above one. */
export async function readShard(folder: string): Promise<{ header: ShardHeader; records: RunRecord[] }> {
  const path = [join(folder, FILE), join(folder, 'report', FILE)].find(existsSync)
  if (!path) {
    throw new UsageError(
      `${folder} holds no ${FILE}. Pass the report folders (.judge/report) of runs made with JUDGE_SHARD or the runner's --shard.`,
    )
  }
  const damaged = new UsageError(`${path} is damaged or cut short. Run that shard again.`)
  let header: (ShardHeader & { version: unknown; records: number }) | undefined
  const records: RunRecord[] = []
  for await (const line of (await open(path)).readLines()) {
    try {
      if (header) records.push(JSON.parse(line))
      else header = JSON.parse(line)
    } catch {
      throw damaged
    }
    checkVersion(path, header?.version, VERSION)
  }
  if (header?.records !== records.length) throw damaged
  return { header, records }
}
