import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { readShard, removeShard, writeShard } from '../../src/sets/shard-file.ts'
import { useFolder } from '../gates/support.ts'

const folder = useFolder()
const header = { rowShard: { index: 1, count: 2 }, failedTests: 3, broken: false }
const records = ['one', 'two\nlines'].map((set) => ({ type: 'gates', set, file: 'a.test.ts' }))

test('a shard is read back from its report folder or the one above, and git ignores it', async () => {
  const report = join(folder.dir, 'new', 'report')
  writeShard(report, { ...header, broken: true }, [...records, ...records] as never)
  writeShard(report, header, records as never)
  const shard = { header: { version: 1, ...header, records: 2 }, records }

  expect([await readShard(report), await readShard(join(folder.dir, 'new'))]).toEqual([shard, shard])
  expect(readFileSync(join(report, '.gitignore'), 'utf8')).toBe('*\n')
})

test('a removed shard cannot be merged, and removing none is no error', async () => {
  removeShard(folder.dir)
  writeShard(folder.dir, header, [])
  removeShard(folder.dir)

  await expect(readShard(folder.dir)).rejects.toThrow(
    `${folder.dir} holds no shard.jsonl. Pass the report folders (.judge/report) of runs made with JUDGE_SHARD or the runner's --shard.`,
  )
})

const DAMAGED = 'is damaged or cut short. Run that shard again.'

test.each([
  ['is empty', '', DAMAGED],
  ['lacks a record', '{"version":1,"records":2}\n{}\n', DAMAGED],
  ['has a record too many', '{"version":1,"records":0}\n{}\n', DAMAGED],
  ['has a broken line beside all its records', '{"version":1,"records":1}\n{}\n{"ty', DAMAGED],
  ['has no header', 'null\n', 'carries no known format version.'],
  ['is from a later release', '{"version":2,"records":0}\n', 'has format version 2'],
])('a shard that %s is refused', async (_, text, message) => {
  const path = join(folder.dir, 'shard.jsonl')
  writeFileSync(path, text)

  await expect(readShard(folder.dir)).rejects.toThrow(`${path} ${message}`)
})
