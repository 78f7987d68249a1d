import { join, resolve } from 'node:path'
import { expect, test } from 'vitest'
import { nextSetId } from '../../src/sets/host.ts'
import { encodeForReporter, encodeRecord, placeOf } from '../../src/sets/records.ts'

test('a row with a bigint or a cycle still reaches the reporter, and a value used twice is no cycle', () => {
  const twice = { tags: ['a'] }
  const row = { id: 2n ** 64n, none: null, first: twice, second: twice, inner: {} }
  row.inner = { row, size: 1 }

  expect(JSON.parse(encodeRecord({ type: 'row', result: { row } } as never))).toEqual({
    type: 'row',
    result: {
      row: {
        id: '18446744073709551616',
        none: null,
        first: twice,
        second: twice,
        inner: { row: '[circular]', size: 1 },
      },
    },
  })
})

test('a worker sends a record whole', () => {
  const record = { type: 'gates', set: 'set 1', outcome: { gates: [], notices: ['Two\nlines'] } } as const

  expect(JSON.parse(encodeForReporter(record as never))).toMatchObject(record)
})

test("a record's origin starts at the run's root, and names only a project that has a name or a root of its own", () => {
  const root = resolve('repo')
  const file = join(root, 'apps', 'bot', 'a.test.ts')

  expect(placeOf(root, file, root, '')).toEqual({ file: 'apps/bot/a.test.ts' })
  expect(placeOf(root, file, join(root, 'apps', 'bot'), 'bot')).toEqual({
    file: 'apps/bot/a.test.ts',
    project: 'bot',
    root: 'apps/bot',
  })
})

test('sets of one name are numbered, whatever other sets come between them', () => {
  expect(['twin', 'single', 'twin'].map(nextSetId)).toEqual(['twin 1', 'single 1', 'twin 2'])
})
