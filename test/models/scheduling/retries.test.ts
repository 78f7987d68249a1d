import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { hash } from '../../../src/support/hash.ts'
import type { Answer } from '../../support/server.ts'
import { apiError, googleQuota, nameAndMessage, rows, scoresOf, setUp } from '../support.ts'

describe('the deadline', () => {
  test.each(['hang', 'hang-in-body'] as const)('ends a %s', async (fault) => {
    const { judge } = await setUp(() => ({ fault }), { timeout: 100 })
    await expect(judge()).rejects.toThrow(/timed out with no verdict after 100 ms.*Raise JUDGE_TIMEOUT/)
  })

  test('ends retries, and the error shows the last failure', async () => {
    const { judge } = await setUp(() => apiError(429, 'Slow down.'), { timeout: 700 })
    await expect(judge()).rejects.toThrow(/rate limit was hit \(HTTP 429\):? Slow down/)
  })

  test('does not run while a call waits in our queue', async () => {
    const { judge } = await setUp(({ text }) => sleep(text === 'slow' ? 1100 : 0, { score: 5 }), { concurrency: 1 })
    expect(await Promise.all([judge('slow'), judge('queued', { timeout: 1000 })])).toHaveLength(2)
  })
})

describe('Retry-After', () => {
  test('is obeyed, by calls that come later too', async () => {
    const times: number[] = []
    const { judge } = await setUp(
      () => (times.push(performance.now()) === 1 ? { status: 429, headers: { 'retry-after': '0.6' } } : { score: 5 }),
      { concurrency: 1 },
    )
    await Promise.all([judge('a'), judge('b')])
    const [refused = 0, next = 0] = times
    expect(next - refused).toBeGreaterThan(550)
  })

  test.each<Answer>([
    { status: 429, headers: { 'retry-after': '3600' } },
    { status: 429, headers: { 'retry-after-ms': '3600000' } },
    { status: 503, headers: { 'retry-after': new Date(Date.now() + 3_600_000).toUTCString() } },
    { status: 429, body: [{ error: { details: [{ retryDelay: '3600s' }] } }] },
  ])('beyond the deadline is an error at once (%#)', async (answer) => {
    await expect((await setUp(() => answer)).judge()).rejects.toThrow(/asks for a wait of 3\d{3} s/)
  })
})

test('1,000 verdicts come through where 30% of attempts fail', async () => {
  const roll = (text: string, sides: number): number => Number.parseInt(hash(text, 8), 16) % sides
  const faults: Answer[] = [apiError(429, 'Slow down.'), apiError(500, 'Oops.'), { fault: 'reset' }]
  const attempts = new Map<string, number>()
  const { judge, spend } = await setUp(
    ({ text }) => {
      attempts.set(text, (attempts.get(text) ?? 0) + 1)
      return faults[roll(`${text} ${attempts.get(text)}`, 10)] ?? { score: 1 + roll(text, 5) }
    },
    { timeout: 8000, concurrency: 64 },
  )
  const outcomes = await Promise.all(
    rows(1000).map((row) =>
      judge(row).then(({ score }) => (score === 1 + roll(row, 5) ? 'right' : 'wrong'), nameAndMessage),
    ),
  )
  const others = outcomes.filter((outcome) => outcome !== 'right')
  expect(others.length).toBeLessThanOrEqual(5)
  expect(others).toEqual(others.map(() => expect.stringMatching(/^JudgeError: .*(HTTP 500|broke)/)))
  expect(spend.calls).toBeGreaterThan(1350)
})

describe('a limit of 10 requests a window', () => {
  const WINDOW = 400
  test.each<[string, (left: number) => Answer]>([
    ['in the body', (left) => googleQuota('GenerateRequestsPerMinute', `${left / 1000}s`)],
    ['in a header', (left) => ({ status: 429, headers: { 'retry-after-ms': String(left) } })],
    ['of a whole window', () => ({ status: 429, headers: { 'retry-after-ms': String(WINDOW + 10) } })],
    ['not told', () => ({ status: 429 })],
  ])('loses no row of 50, with the wait %s', async (_, refusal) => {
    let window = { end: 0, used: 0 }
    // As with the defaults and a minute's window, the deadline is two windows.
    const { judge } = await setUp(
      () => {
        if (Date.now() >= window.end) window = { end: Date.now() + WINDOW, used: 0 }
        return ++window.used > 10 ? refusal(window.end - Date.now() + 1) : sleep(5, { score: 5 })
      },
      { timeout: 2 * WINDOW, cache: 'off' },
    )
    expect(await scoresOf(rows(50).map((row) => judge(row)))).toEqual(Array(50).fill(5))
  })
})

test('a row that alone is refused ends once the others are done', async () => {
  const { judge } = await setUp(({ text }) => (text === 'row 0' ? { status: 429 } : { score: 5 }), { timeout: 1000 })
  expect(await scoresOf(rows(4).map((row) => judge(row)))).toEqual(['JudgeError', 5, 5, 5])
})

test('a call does not time out for the time that an app blocked the process', async () => {
  const { judge } = await setUp(() => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500)
    return { score: 4 }
  })

  expect(await judge('a', { timeout: 700 })).toMatchObject({ score: 4 })
})
