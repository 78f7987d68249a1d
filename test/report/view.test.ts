import { describe, expect, test, vi } from 'vitest'
import { defineJudge } from '../../src/judges/judge.ts'
import { factsOf, runView } from '../../src/report/view/run.ts'
import type { JudgeUsage } from '../../src/results/row-result.ts'
import type { SetReport } from '../../src/results/summary.ts'
import { startServer } from '../support/server.ts'
import { assertionsSet, cites_days } from './samples.ts'
import { calibrationReport, evalReport, freshDir, published } from './support.ts'

const says_ok = defineJudge({ name: 'says_ok', check: ({ response }) => response === 'ok' })
const rows = (amount: number, response = 'ok', prefix = 'q') =>
  Array.from({ length: amount }, (_, index) => ({ request: `${prefix}${index}?`, response }))

/** The text of each report that people read. */
function everyReport(report: SetReport): string[] {
  const { printed, read } = published([report])
  return [printed.replace(/\s+/g, ' '), read('summary.md'), read('report.html')]
}

test('every report says where the offline judges gave verdicts, and only there', async () => {
  const offline = await evalReport('set', { data: rows(1), metrics: ['safety'] })
  for (const text of everyReport(offline)) expect(text).toContain('word-level checks, not a model')
  const code = await evalReport('set', { data: rows(1), judges: [says_ok] })
  for (const text of everyReport(code)) expect(text).not.toContain('not a model')
})

test('every report calls offline safety an abuse screen, and names what was not read or judged', async () => {
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  const app = () => ({ response: 'Hello.', debug_note: 'slow path' })
  const report = await evalReport('set', { data: [{ request: 'Hi', team: 'sales' }], app, metrics: undefined })
  const [set] = runView([report]).sets

  expect(set.tables[0].lines[1]).toMatchObject({ name: 'safety', unit: 'abuse screen' })
  expect(set.facts).toContainEqual({ label: 'Not read', text: 'column "team" · the app\'s "debug_note"' })
  expect(set.facts.find(({ label }) => label === 'Skipped')).toMatchObject({
    label: 'Skipped',
    text: 'context_sufficiency, correctness: 1 row with no expected_response · chunk_relevance, groundedness: 1 row with no retrieved_context',
  })
})

test('a shard does not look as if its gates had passed', async () => {
  const options = { data: rows(4), judges: [says_ok], thresholds: { says_ok: 0.5 } }
  const report = await evalReport('set', options, { partial: 'shard', shard: { index: 1, count: 2 }, only: [0, 1] })
  const [terminal, markdown] = everyReport(report)
  expect(runView([report])).toMatchObject({ status: 'partial', headline: '1 set ran in part, with gates not checked' })
  expect(terminal).toContain('2 of 4 rows · gates not checked')
  expect(`${terminal}${markdown}`).not.toMatch(/passed|✓|✅/)
})

test('every report says that unpaired rows fail', async () => {
  const dir = freshDir()
  const options = { judges: [says_ok], baseline: true }
  await evalReport('set', { ...options, data: rows(3) }, { dir })
  const report = await evalReport('set', { ...options, data: [...rows(3), ...rows(30, 'bad', 'new')] }, { dir })
  for (const text of everyReport(report)) expect(text).toMatch(/30 unpaired rows fail[\s\S]*new0\?/)
})

test('a line is marked by the rows that its judge failed, and those rows are listed under it', async () => {
  const leak = defineJudge({ name: 'leak', strict: true, check: ({ response }) => response !== 'bad' })
  const report = await evalReport('set', {
    data: [...rows(8), ...rows(2, 'bad', 'b')],
    judges: [says_ok, leak],
    thresholds: { overall: 0.5 },
  })
  const [set] = runView([report]).sets

  expect(set.tables[0].lines.map(({ name, passed }) => [name, passed])).toEqual([
    ['says_ok', undefined],
    ['leak', false],
    ['overall', true],
  ])
  expect([set.rootCauses, set.lists[0].rows[0].detail]).toEqual([
    [{ cause: 'leak', rows: 2 }],
    expect.stringMatching(/^\[leak\]/),
  ])
})

test('an error that many rows and judges share is shown once, with its count', async () => {
  const judges = ['a', 'b'].map((name) => defineJudge({ name, check: () => Promise.reject(new Error('No credit')) }))
  const [terminal, markdown] = everyReport(await evalReport('set', { data: rows(6), judges }))
  for (const text of [terminal, markdown]) {
    expect(text?.match(/No credit/g)).toHaveLength(1)
    expect(text).toContain('12 errors in a, b:')
  }
})

test('a no under .not is a pass, and no root cause', async () => {
  const [set] = runView([await assertionsSet()]).sets
  expect(set?.rootCauses).toEqual([])
  expect(set?.tables[0]?.lines[0]?.cells[0]).toBe('2 of 3')
  expect(set?.lists.flatMap(({ rows }) => rows.map(({ name }) => name))).toEqual(['answers about trial'])
})

test('labels that are all the same get their note, and no NaN', async () => {
  const data = rows(2).map((row) => ({ ...row, 'response/llm_judged/cites_days/rating': 'no' }))
  const [terminal, markdown] = everyReport(await calibrationReport(cites_days, { data }))
  for (const text of [terminal, markdown]) {
    expect(text).toContain('Every label is "no"')
    expect(text).not.toMatch(/NaN|undefined/)
  }
})

test("shows the app's latency and tokens", async () => {
  const app = () => ({ response: 'ok', usage: { prompt_tokens: 1200, completion_tokens: 30 } })
  const [set] = runView([await evalReport('set', { data: rows(2), app, judges: [says_ok] })]).sets
  expect(set?.facts[0]?.text).toMatch(/s a row · 1,230 tokens a row \(1,200 in, 30 out\)$/)
})

describe("a model's usage", () => {
  test('counts calls, cache hits and tokens', async () => {
    const server = await startServer(() => ({ score: 5, usage: { prompt_tokens: 500, completion_tokens: 20 } }))
    vi.stubEnv('JUDGE_BASE_URL', server.url)
    try {
      await evalReport('set', { data: rows(1), metrics: ['safety'], model: 'local' })
      const report = await evalReport('set', { data: rows(3), metrics: ['safety'], model: 'local' })
      for (const text of everyReport(report)) expect(text).toContain('2 calls · 1 cache hit · 1,000 tokens in, 40 out')
    } finally {
      await server.close()
    }
  })

  test.each<[Partial<JudgeUsage>, string]>([
    [{ inputTokens: 900, outputTokens: 10, cost: 0.00123 }, '900 tokens in, 10 out · cost 0.0012'],
    [{ unmetered: 2 }, 'tokens unknown'],
    [{ unmetered: 2, cost: 0 }, 'tokens and cost unknown'],
    [
      { inputTokens: 900, outputTokens: 10, unmetered: 1, cost: 1.5 },
      'at least 900 tokens in, 10 out · cost at least 1.50 · unknown for 1 reply',
    ],
  ])('of %o is "%s"', async (spent, text) => {
    const report = await evalReport('set', { data: rows(1), judges: [says_ok] })
    report.summary.usage = {
      model: { calls: 2, cacheHits: 0, inputTokens: 0, outputTokens: 0, unmetered: 0, ...spent },
    }
    expect(runView([report]).sets[0]?.facts.at(-1)?.text).toBe(`2 calls · 0 cache hits · ${text}`)
  })
})

test('a judge whose rows are split between code and a model is credited to neither alone', async () => {
  const model = { id: 'scripted', call: async () => '{"rationale":"Fine.","score":5}' }
  const row = { response: 'ok', tool_calls: [{ name: 'search' }] }
  const data = [
    { ...row, request: 'Find a tent', expected_tool_calls: ['search'] },
    { ...row, request: 'Find boots' },
  ]
  const judgedBy = async (metrics: string[], rows = data) => {
    const report = await evalReport('set', { data: rows, metrics, model, cache: 'off' })
    return factsOf(report.summary).find(({ label }) => label === 'Judged by')?.text
  }

  expect(await judgedBy(['tool_call_correctness', 'safety'])).toBe(
    'scripted · code (tool_call_correctness on some rows)',
  )
  expect(await judgedBy(['tool_call_correctness'])).toBe('code · scripted (tool_call_correctness on some rows)')
  expect(await judgedBy(['tool_call_correctness', 'safety'], data.slice(0, 1))).toBe('code · scripted (safety)')
})

test.each([
  [['ok', 'throws', 'throws'], '2 rows with an error, left to the gates'],
  [['ok', 'throws', 'wrong'], '2 rows rated no or with an error, left to the gates'],
])('rows whose error the set tolerates are not said to be rated no (%#)', async (answers, title) => {
  const report = await evalReport('set', {
    data: answers.map((_, at) => ({ request: String(at) })),
    app: (at) => (answers[at] === 'throws' ? JSON.parse('') : answers[at]),
    metrics: [],
    judges: [says_ok],
    thresholds: { says_ok: 0.3 },
    maxErrorRate: 0.7,
  })

  expect(published([report]).read('summary.md')).toContain(title)
})
