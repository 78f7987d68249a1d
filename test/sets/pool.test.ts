import { performance } from 'node:perf_hooks'
import { expect, test, vi } from 'vitest'
import { Pool } from '../../src/sets/pool.ts'

test('a pool runs no more jobs at once than its width, and goes on after one rejects', async () => {
  const atOnce: number[] = []
  let running = 0
  vi.spyOn(performance, 'now').mockReturnValue(0)
  await new Pool(2).each([1, 2, 3, 4, 5], async () => {
    atOnce.push(++running)
    await Promise.resolve()
    running--
    throw new Error('Refused.')
  })

  expect([atOnce.length, Math.max(...atOnce)]).toEqual([5, 2])
})

test('a stopped pool starts no further job', async () => {
  const pool = new Pool(1)
  const started: number[] = []
  await pool.each([1, 2, 3], async (item) => started.push(item) === 2 && pool.stop())

  expect(started).toEqual([1, 2])
})

test('stopping aborts the signal that the jobs share', () => {
  const pool = new Pool(1)
  const before = pool.signal.aborted
  pool.stop()

  expect([before, pool.signal.aborted]).toEqual([false, true])
})

test('jobs that never wait let the event loop turn once they have had more than 20 ms', async () => {
  let time = 0
  vi.spyOn(performance, 'now').mockImplementation(() => time)
  const events: (number | string)[] = []
  await new Pool(1).each([1, 2, 3, 4, 5, 6, 7], async (item) => {
    if (typeof events.at(-1) !== 'number') setImmediate(() => events.push('turn'))
    events.push(item)
    time += 8
  })

  expect(events).toEqual([1, 2, 3, 'turn', 4, 5, 6, 'turn', 7])
})
