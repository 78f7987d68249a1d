import { expect, test } from 'vitest'
import type { StoreIndex } from '../../src/report/page-data.ts'
import { LIMIT, largeSet, noise, pageOf } from './large.ts'

/** The page's script and style. */
const FIXED = 100_000

function shortenedRows(page: string): number[] {
  const { rows }: StoreIndex = JSON.parse(/data-index>([^<]*)</.exec(page)?.[1] ?? '')
  return rows.flatMap(([, index, item]) => (item === null ? index : []))
}

test('a small page is not compressed, and carries the licence of the library in it', async () => {
  const page = pageOf(await largeSet(() => 'A short chunk.'))
  expect(page).not.toContain('application/zlib')
  expect(page).toContain('Redistribution and use in source and binary forms')
})

test.each<[string, (index: number) => string]>([
  ['repeated', (index) => noise(index % 5, 60_000)],
  ['compressible', (index) => `Order ${index} is on its way. `.repeat(2500)],
])('%s chunks all stay whole, in a fraction of their size', async (_, chunk) => {
  const page = pageOf(await largeSet(chunk))
  expect(page.length).toBeLessThan(LIMIT * 0.6)
  expect(shortenedRows(page)).toEqual([])
})

const wide = (index: number) => ({
  cells: Object.fromEntries(Array.from({ length: 400 }, (_, at) => [at, noise(`${index} ${at}`, 60)])),
})
const chinese = (index: number): string =>
  noise(index, 20_000).replace(/../g, (pair) =>
    String.fromCharCode(0x4e00 + pair.charCodeAt(0) * 128 + pair.charCodeAt(1)),
  )

test.each<[string, ...Parameters<typeof largeSet>]>([
  ['long chunks', (index) => noise(index, 30_000)],
  ['Chinese chunks', chinese],
  ['an object of many short texts', () => 'A chunk.', wide],
])('with %s that do not fit, only rows that passed are shortened', async (_, chunk, columns) => {
  const page = pageOf(await largeSet(chunk, columns))
  expect(Buffer.byteLength(page)).toBeLessThan(LIMIT + FIXED)
  const shortened = shortenedRows(page)
  expect(shortened.length).toBeGreaterThan(30)
  expect(shortened.filter((index) => index % 10 === 9)).toEqual([])
})

test('a row that is larger than the page keeps no other from being whole', async () => {
  const page = pageOf(await largeSet((index) => noise(index, index === 9 ? 2e6 : 2000)))
  expect(shortenedRows(page)).toEqual([9])
})
