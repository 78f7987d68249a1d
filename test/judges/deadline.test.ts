import { expect, test } from 'vitest'
import { ABORTED, withDeadline } from '../../src/judges/deadline.ts'

test('code that does not wait gives its result or its error', async () => {
  expect(await withDeadline(() => 1, 1)).toBe(1)
  await expect(withDeadline(() => JSON.parse('{'), 1)).rejects.toThrow(SyntaxError)
})

test('a signal that is first asked for after the timeout has aborted', async () => {
  let getSignal: () => AbortSignal
  const work = (get: () => AbortSignal) => {
    getSignal = get
    return new Promise(() => {})
  }

  await expect(withDeadline(work, 1)).rejects.toThrow('Timed out')
  expect(getSignal().aborted).toBe(true)
})

test('an abort during the first, synchronous part of the work is not missed', async () => {
  const test = new AbortController()

  await expect(withDeadline(() => new Promise(() => test.abort()), 60_000, test.signal)).rejects.toThrow(ABORTED)
})
