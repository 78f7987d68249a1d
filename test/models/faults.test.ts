import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { hash } from '../../src/support/hash.ts'
import type { Answer } from '../support/server.ts'
import { apiError, failure, inTurn, rows, setUp } from './support.ts'

const nameAndMessage = ({ name, message }: Error): string => `${name}: ${message}`

test('passing faults are retried', async () => {
  const faults: Answer[] = [
    ...[408, 409, 429, 500, 502, 503, 529].map((status) => apiError(status, 'Later.')),
    { fault: 'reset' },
    { fault: 'reset-in-body' },
    { status: 200, body: '{"choices":[{"mess' },
    { status: 200, body: '' },
    apiError(200, 'Provider returned error', { code: 502 }),
    { status: 200, body: { choices: [{ finish_reason: 'error', message: { content: '{"score":1}' } }] } },
    apiError(429, 'Slow down.', { code: 'rate_limit_exceeded' }),
    { status: 429, body: { error_code: 'REQUEST_LIMIT_EXCEEDED', message: 'Exceeded the QPS limit.' } },
    { status: 429, body: [{ error: { status: 'RESOURCE_EXHAUSTED', message: 'Over quota, check your billing.' } }] },
  ]
  const outcomes = faults.map(async (fault) => {
    const { judge, spend } = await setUp(inTurn(fault))
    return { fault, score: (await judge()).score, calls: spend.calls }
  })
  expect(await Promise.all(outcomes)).toEqual(faults.map((fault) => ({ fault, score: 5, calls: 2 })))
})

test.each<[Answer, RegExp]>([
  [{ status: 400, body: { error_code: 'BAD_REQUEST', message: 'Odd input.' } }, /refused \(HTTP 400\): Odd input\./],
  [{ status: 400, body: [{ error: { message: 'Odd input.' } }] }, /\(HTTP 400\): Odd input\./],
  [{ status: 422, body: 'Plain words' }, /\(HTTP 422\): Plain words\./],
  [{ status: 403, body: '<html>Blocked by the firewall</html>' }, /\(HTTP 403\): <html>Blocked/],
  [{ status: 200, body: '<html>Sign in</html>' }, /not a chat completion \(HTTP 200\): <html>Sign in/],
  [apiError(400, 'The response was filtered.', { code: 'content_filter' }), /content filter/],
  [apiError(403, 'Your input was flagged for violence.'), /content filter/],
  [{ content: '{"score":5}', finish_reason: 'content_filter' }, /content filter/],
  [
    apiError(400, 'Too long at this temperature.', { code: 'context_length_exceeded' }),
    /overflows the model's context/,
  ],
  [apiError(400, 'prompt is too long: 250000 tokens > 200000 maximum'), /overflows the model's context/],
  [apiError(500, 'the request exceeds the available context size'), /overflows the model's context/],
  [apiError(429, 'Request too large for this model on tokens per min.'), /account's limit of tokens per minute/],
  [{ score: 5, rationale: 'x'.repeat(1_100_000) }, /over 1 MB/],
  [{ status: 200, headers: { 'content-encoding': 'gzip' }, body: gzipSync(' '.repeat(2_000_000)) }, /over 1 MB/],
])("a row's own fault is named, not retried, and stops nothing (%#)", async (answer, message) => {
  const { server, judge } = await setUp(inTurn(answer))
  await expect(judge()).rejects.toThrow(message)
  expect(server.requests).toHaveLength(1)
  expect(await judge()).toMatchObject({ score: 5 })
})

describe('a prompt that the server cut', () => {
  const reading = (prompt_tokens: number) => setUp(() => ({ score: 5, usage: { prompt_tokens, completion_tokens: 9 } }))
  const prose = 'Refunds take five working days to arrive. '.repeat(1000)

  test.each([prose, '退款需要五个工作日才能到账。'.repeat(3000)])('is an error (%#)', async (text) => {
    await expect((await reading(4096)).judge(text)).rejects.toThrow(/cut the prompt.*read 4,096 tokens/)
  })

  test.each([
    [8000, prose],
    [10, prose],
    [600, `a${' '.repeat(40_000)}${'-'.repeat(9000)}`],
  ])('is not inferred from %i tokens (%#)', async (tokens, text) => {
    expect(await (await reading(tokens)).judge(text)).toMatchObject({ score: 5 })
  })
})

test.each<[Answer, string]>([
  [apiError(401, 'Incorrect API key.'), 'the key was refused (HTTP 401)'],
  [{ status: 403, body: { error_code: 403, message: 'Invalid access token.' } }, 'the key was refused (HTTP 403)'],
  [{ status: 400, body: [{ error: { message: 'API key not valid.' } }] }, 'the key was refused (HTTP 400)'],
  [apiError(403, 'You do not have permission to use this model.'), 'the key was refused (HTTP 403)'],
  [apiError(404, 'No such thing.'), 'the model or the URL is unknown (HTTP 404)'],
  [apiError(400, 'x/y is not a valid model ID'), 'the model or the URL is unknown (HTTP 400)'],
  [apiError(402, 'Pay up.'), 'the account has no credit (HTTP 402)'],
  [apiError(200, 'Pay up.', { code: 402 }), 'the account has no credit (HTTP 402)'],
  [apiError(429, 'Quota.', { type: 'insufficient_quota' }), 'the account has no credit (HTTP 429)'],
  [apiError(429, 'Quota.', { code: 'project_spend_limit_exceeded' }), 'the account has no credit (HTTP 429)'],
  [apiError(400, 'Your credit balance is too low.'), 'the account has no credit (HTTP 400)'],
])('a fatal fault stops the model, and is explained once (%#)', async (answer, cause) => {
  const { server, judge, settings } = await setUp(() => answer, { apiKey: 'wrong-key', concurrency: 4 })
  const errors = await Promise.all(rows(50).map((row) => failure(judge(row))))
  errors.push(await failure(judge('later')))
  expect([...new Set(errors.map(nameAndMessage))].sort()).toEqual([
    expect.stringContaining(`JudgeError: ${settings.model}: ${cause}: `),
    `StoppedError: Calls to ${settings.model} are stopped: ${cause}.`,
  ])
  expect(errors.filter(({ name }) => name === 'JudgeError')).toHaveLength(1)
  expect(server.requests.length).toBeLessThanOrEqual(4)
})

test('a stopped model still replays, and another key is not stopped', async () => {
  const { judge } = await setUp(inTurn({ score: 2 }, apiError(401, 'No.')))
  await judge('stored')
  await expect(judge('new')).rejects.toThrow(/wants a key .* Set JUDGE_API_KEY/)
  expect(await judge('stored')).toMatchObject({ score: 2 })
  expect(await judge('new', { apiKey: 'another-key' })).toMatchObject({ score: 5 })
})

describe('the deadline', () => {
  test.each(['hang', 'hang-in-body'] as const)('ends a %s', async (fault) => {
    const { judge } = await setUp(() => ({ fault }), { timeout: 100 })
    await expect(judge()).rejects.toThrow(/timed out with no verdict after 100 ms.*Raise JUDGE_TIMEOUT/)
  })

  test('ends retries, and the error shows the last fault', async () => {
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

describe('a server that is down', () => {
  const judgeAll = (judge: (row: string) => Promise<unknown>) =>
    Promise.all(rows(300).map((row) => failure(judge(row))))

  test('and takes no connection costs most rows one attempt', async () => {
    const { server, judge, spend } = await setUp(undefined, { concurrency: 4 })
    await server.close()
    const errors = await judgeAll(judge)
    expect([...new Set(errors.map(nameAndMessage))].sort()).toEqual([
      expect.stringMatching(/^JudgeError: .*cannot connect to http:\/\/127.0.0.1:\d+: .*ECONNREFUSED.*is running/),
      expect.stringMatching(/^StoppedError: .*keeps failing.*cannot connect/),
    ])
    expect(spend.calls).toBeLessThan(350)
  })

  test.each<Answer>([{ fault: 'hang' }, { status: 429 }])('with %j is not waited for by each row', async (answer) => {
    const { judge, spend } = await setUp(() => answer, { concurrency: 8, timeout: 300 })
    const errors = await judgeAll(judge)
    expect(errors.filter(({ name }) => name === 'StoppedError').length).toBeGreaterThan(290)
    expect(spend.calls).toBeLessThan(150)
  })

  test('is used again as soon as it answers', async () => {
    let isWell = false
    const { judge } = await setUp(() => (isWell ? { score: 5 } : { status: 500 }), { timeout: 4000 })
    await Promise.all(rows(6).map((row) => failure(judge(row))))
    await expect(judge()).rejects.toThrow(/keeps failing.*HTTP 500/)
    isWell = true
    expect(await judge()).toMatchObject({ score: 5 })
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
