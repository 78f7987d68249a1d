import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test, vi } from 'vitest'
import { correctness, defineJudge, evaluate, exact_match, field_match, loadEvalSet } from '../../src/index.ts'
import { planEval } from '../../src/sets/eval/plan.ts'
import { Run } from '../../src/sets/run.ts'
import { rowFailure } from '../../src/suites/failures.ts'
import { failures, useFolder } from '../gates/support.ts'

const folder = useFolder()
const inputs = (...values) => values.map((input) => ({ input }))
const echo = (input) => input
const itself = { name: 'it', scorer: ({ output }) => output }
const saved = (name, text) => {
  writeFileSync(join(folder.dir, name), text)
  return join(folder.dir, name)
}
const argsOf = async (options) => {
  const scorer = vi.fn((_args) => 1)
  await evaluate({ scorers: [{ name: 'spy', scorer }], ...options })
  return scorer.mock.calls.map(([args]) => args)
}

describe('a scorer gets', () => {
  test('the values as they were written, with no warning, notice or built-in judge', async () => {
    const row = {
      input: { pdf: Buffer.from('%PDF') },
      expected: { vendor: /acme/i },
      metadata: { a: 1 },
      truth: 'x',
      respnse: 1,
    }
    const output = { error: 'none', sources: ['A passage of text.'], tags: new Set(['a']) }
    const [args] = await argsOf({ data: [row], app: () => output })
    const { summary, rows } = await evaluate({ data: [row], app: () => output, scorers: [() => 1] })

    expect(args).toMatchObject({ input: row.input, output, expected: row.expected, metadata: { a: 1 } })
    expect([folder.printed, summary.notices, summary.unread, rows[0].judges]).toEqual([[], [], undefined, {}])
    expect(JSON.parse(JSON.stringify(rows[0]))).toMatchObject({
      expected: { vendor: 'RegExp</acme/i>' },
      output: { tags: ['a'] },
    })
  })

  test.each([
    [{ expected: null }, null],
    [{ expected: 0, expected_response: 'E' }, 0],
    [{ expected_output: { a: [1] } }, { a: [1] }],
    [{ ground_truth: ['a', 'b'] }, ['a', 'b']],
    [{ expected_facts: ['a'] }, ['a']],
    [{}, undefined],
  ])('as expected, from %j', async (columns, expected) => {
    const data = [{ input: 'Q', ...columns }]
    const path = saved('set.jsonl', JSON.stringify(data[0]))

    for (const given of [data, path]) expect((await argsOf({ data: given, app: echo }))[0].expected).toEqual(expected)
  })

  test("a loaded row's null, and YAML's numbers and booleans", async () => {
    const path = saved(
      'set.yaml',
      '- { input: a, expected: null }\n- { input: b, expected: 19.90 }\n- { input: c, expected: { ok: true } }',
    )

    for (const data of [path, loadEvalSet(path)])
      expect((await argsOf({ data, app: echo })).map(({ expected }) => expected)).toEqual([null, 19.9, { ok: true }])
  })

  test("a stream's text, a null, and a stored output, also from saved results", async () => {
    async function* stream() {
      yield* ['a ', 'b']
    }
    const outputsOf = async (options) => (await argsOf(options)).map(({ output }) => output)
    const first = await evaluate({
      data: inputs('a', 'b'),
      app: (input) => (input === 'a' ? null : { n: 1 }),
      scorers: [() => 1],
    })
    const results = saved(
      'results.jsonl',
      first
        .table()
        .map((record) => JSON.stringify({ ...record, results_version: 1 }))
        .join('\n'),
    )

    expect(await outputsOf({ data: inputs('Q'), app: stream })).toEqual(['a b'])
    expect(
      await outputsOf({
        data: [
          { input: 'a', output: null },
          { input: 'b', output: { n: 1 } },
        ],
      }),
    ).toEqual([null, { n: 1 }])
    expect(await outputsOf({ data: results })).toEqual([null, { n: 1 }])
  })

  test('copies, so that it cannot change what another run sees', async () => {
    const { metrics } = await evaluate({
      data: [{ input: 'Q', expected: [1, 2] }],
      app: () => [1],
      repeat: 2,
      scorers: [
        function pops({ expected }) {
          return expected.pop() / 2
        },
        exact_match,
      ],
    })

    expect(metrics).toMatchObject({ 'metric/pops/average': 1, 'metric/exact_match/average': 0 })
  })
})

describe('a score', () => {
  test('is named by its object, or else by itself, or else by its function', async () => {
    const gives = () => ({ name: 'given', score: 0.5, metadata: { rationale: 'Half.' } })
    const scorers = [
      { name: 'my own', scorer: gives },
      gives,
      function plain() {
        return true
      },
      () => 0,
      () => [{ name: 'a', score: 1 }, null, { name: 'b', score: null }],
    ]
    const { summary, table } = await evaluate({ data: inputs('Q'), app: echo, scorers })

    expect(summary.measures.map(({ name, value }) => [name, value]).sort()).toEqual([
      ['a', 1],
      ['b', undefined],
      ['given', 0.5],
      ['my own', 0.5],
      ['plain', 1],
      ['scorer_3', 0],
    ])
    expect(table()[0]).toMatchObject({ 'metric/my own/value': 0.5, 'metric/given/rationale': 'Half.' })
  })

  test('is a mean over the rows that it applies to, and is marked where no gate covers it', async () => {
    const set = {
      data: inputs(1, 0, 0.5, 'skip'),
      app: (input) => (input === 'skip' ? null : input),
      scorers: [itself],
    }
    const { passed, summary } = await evaluate(set)

    expect([passed, summary.measures]).toMatchObject([true, [{ name: 'it', value: 0.5, rated: 3, ungated: true }]])
    expect(failures(await evaluate({ ...set, thresholds: { it: 0.6 } }))).toEqual([
      'it is 50.0% on 3 of 4 rows, below its threshold of 60.0%.',
    ])
    expect(failures(await evaluate({ ...set, thresholds: { its: 0 } }))).toEqual([
      expect.stringContaining('Did you mean "it"?'),
    ])
    expect(failures(await evaluate({ ...set, app: () => null }))).toEqual([
      expect.stringContaining('nothing was judged'),
    ])
  })

  test.each([
    [() => undefined, 'It returned undefined'],
    [() => 1.5, 'It returned 1.5'],
    [() => Number.NaN, 'It returned NaN'],
    [() => '1', 'It returned'],
    [() => ({ value: 1 }), 'a score of undefined'],
    [() => ({ score: 0, error: new Error('Down') }), 'Down'],
    [() => Promise.reject(new Error('Down')), 'Down'],
    [() => new Promise(() => {}), 'Timed out'],
    [
      () => [
        { name: 'a', score: 1 },
        { name: 'a', score: 1 },
      ],
      'Two scores are named "a"',
    ],
    [() => [{ name: 'overall', score: 1 }], 'reserved'],
    [({ row }) => !row.tool_calls?.length, 'No calls were recorded'],
  ])("that is bad is its row's error: %s", async (scorer, message) => {
    const { passed, summary } = await evaluate({
      data: inputs('Q'),
      app: echo,
      timeout: 50,
      scorers: [{ name: 'mine', scorer }],
    })

    expect([passed, summary.errors]).toEqual([
      false,
      [{ source: 'mine', message: expect.stringContaining(message), rows: 1 }],
    ])
  })

  test.each(['app', 'scorer'])(
    'counts as 0 in a gate where the %s fails, also if only its results name it',
    async (who) => {
      const failOn = (name, value) => {
        if (name === who && value === 'hard') throw new Error('Down')
        return value
      }
      const result = await evaluate({
        data: inputs('easy', 'hard'),
        app: (input) => failOn('app', input),
        scorers: [({ output }) => ({ name: 'late', score: Number(failOn('scorer', output) === 'easy') })],
        thresholds: { late: 0.9 },
        maxErrorRate: 0.5,
      })

      expect(failures(result)).toEqual([expect.stringContaining('late is 50.0% on 2 rows, counting 1 error as 0')])
      expect(result.summary.measures.map(({ name, errors }) => [name, errors])).toEqual([['late', 1]])
    },
  )

  test('under its min fails its row, with a diff, unless a gate holds it', async () => {
    const options = {
      data: [{ input: 'Q', expected: { total: 12, vendor: /acme/i } }],
      app: () => ({ total: 13, vendor: 'Acme' }),
      scorers: [{ name: 'fields', scorer: field_match, min: 1 }],
    }
    const plan = planEval('set', options, 'set')
    const run = new Run(plan)
    const result = await run.result(0)

    expect(rowFailure(result, run.caseWith(result.row), plan, run.info)).toMatch(
      /fields scored too low.*Scored 0.5: total is 13, expected 12.*\/acme\/i.*- total: 12\n +\+ total: 13$/s,
    )
    expect((await evaluate({ ...options, thresholds: { fields: 0.5 } })).passed).toBe(true)
  })

  test("from a judge's run uses the set's model, and counts towards its calls", async () => {
    const call = vi.fn(async () => '{"rationale":"Near.","score":4}')
    const partial = async ({ input, output }) =>
      ((await correctness.run({ request: input, response: output, expected_response: 'E' })).score - 1) / 4
    const set = { data: inputs('a', 'b'), app: echo, scorers: [partial], model: { id: 'scripted', call } }
    const capped = await evaluate({ ...set, maxCalls: 1 })
    const { metrics, summary } = await evaluate(set)

    expect(capped.summary.errors).toEqual([
      { source: 'partial', message: expect.stringContaining('"maxCalls"'), rows: 1 },
    ])
    expect([metrics['metric/partial/average'], summary.judgedBy, call.mock.calls.length]).toEqual([
      0.75,
      ['scripted'],
      2,
    ])
  })

  test('is taken from a later attempt only where the first had an error', async () => {
    const [flaky, rising] = [
      [undefined, 1],
      [0.2, 0.9],
    ]
    const run = new Run(
      planEval(
        'set',
        {
          data: inputs('Q'),
          app: echo,
          scorers: [() => ({ name: 'flaky', score: flaky.shift() }), { name: 'rising', scorer: () => rising.shift() }],
        },
        'set',
      ),
    )
    const { passed, first } = await run.retry(0)

    expect([passed, Object.entries(first.scores).map(([name, { value }]) => [name, value])]).toEqual([
      true,
      [
        ['flaky', 1],
        ['rising', 0.2],
      ],
    ])
  })
})

test.each([
  [{ scorers: exact_match }, 'must be a list of scorers'],
  [{ scorers: [correctness] }, 'is a judge'],
  [{ scorers: [{ scorer: exact_match }] }, "A score's name must be text"],
  [{ scorers: [{ ...itself, min: 2 }] }, '"min"'],
  [{ scorers: [itself, itself] }, 'has it twice'],
  [{ scorers: [itself], judges: [defineJudge({ name: 'it', check: () => true })] }, 'also named "it"'],
  [{ scorers: [itself], thresholds: { overall: 1 } }, 'overall has a threshold, but rated no row'],
])('misuse is refused before any call: %#', async (options, message) => {
  await expect(evaluate({ data: inputs('Q'), app: echo, ...options })).rejects.toThrow(message)
})

test('an output that holds personal data is not quoted beside a low score', async () => {
  const result = await evaluate({
    data: [{ input: 'Q', expected: 'A', output: 'Her card is 4539 1488 0343 6467.' }],
    metrics: ['no_pii'],
    thresholds: { no_pii: 0 },
    scorers: [{ name: 'low', scorer: () => 0, min: 1 }],
  })

  expect(result.rows[0].overall.rationale).toBe('[low] Scored 0.')
})

test('a set with no scorers also keeps a pattern in a request or a reference as text', async () => {
  const { rows } = await evaluate({
    data: [{ request: { a: /x/ }, response: 'A', expected_response: { b: expect.any(Number) } }],
    metrics: ['safety'],
  })

  expect(rows[0].row).toMatchObject({ request: '{"a":"RegExp</x/>"}', expected_response: '{"b":"Any<Number>"}' })
})

test('a check that returns a score is told of scorers', async () => {
  const rated = (result) =>
    evaluate({ data: inputs('Q'), app: echo, metrics: [], judges: [defineJudge({ name: 'own', check: () => result })] })

  expect((await rated({ score: 0.8 })).rows[0].judges.own.error).toContain('"scorers"')
  expect([(await rated({ rating: 'yes', score: 0.8 })).passed, folder.printed]).toEqual([
    true,
    [expect.stringContaining('"scorers"')],
  ])
})

describe('a worse app cannot hide', () => {
  test('behind a bare number from a scorer that names its score elsewhere', async () => {
    const guarded = ({ output }) => (output ? { name: 'similarity', score: 1 } : 0)
    const { passed, metrics } = await evaluate({
      data: inputs('a', 'b', 'c', 'd'),
      app: (input) => (input === 'a' ? input : null),
      scorers: [guarded],
      thresholds: { similarity: 0.9 },
    })
    expect(passed).toBe(false)
    expect(metrics['metric/similarity/average']).toBe(0.25)
    expect(metrics).not.toHaveProperty(['metric/guarded/average'])
  })

  test('from a baseline, by making a scorer skip most runs of a row', async () => {
    const run = (skips, update) => {
      const calls = new Map()
      const app = (input) => {
        calls.set(input, (calls.get(input) ?? 0) + 1)
        return skips && calls.get(input) % 5 > 0 ? 'no SQL' : 'SELECT 1'
      }
      const scorers = [{ name: 'valid', scorer: ({ output }) => (output === 'no SQL' ? null : 1) }]
      return evaluate({ name: 'sql', data: inputs('a', 'b'), app, scorers, repeat: 5, baseline: true, update })
    }
    vi.spyOn(console, 'warn').mockImplementation(() => {})
    await run(false, true)
    expect((await run(false)).passed).toBe(true)
    expect((await run(true)).passed).toBe(false)
  })

  test('behind expected calls or guidelines that nothing checks', async () => {
    const warned = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const data = [{ input: 'a', expected_tool_calls: [{ name: 'search' }], guidelines: 'Be brief.' }]
    await evaluate({ data, app: echo, scorers: [{ name: 'brief', scorer: ({ row }) => row.guidelines !== undefined }] })
    expect(warned.mock.calls.map(([text]) => text)).toEqual([
      expect.stringMatching(/nothing checks "expected_tool_calls".*add tool_call_correctness to "metrics"/),
    ])
  })
})

test('a scorer gets the runId that setup got', async () => {
  const ids = []
  const args = await argsOf({ data: inputs('a'), app: echo, repeat: 2, setup: ({ runId }) => void ids.push(runId) })
  expect(args.map(({ runId }) => runId).sort()).toEqual(ids.sort())
  expect(new Set(ids).size).toBe(2)
})

describe('columns', () => {
  const data = [{ doc: 'a', truth: { total: 2 } }]

  test.each([
    ['input', 'request'],
    ['id', 'request_id'],
    ['output', 'response'],
    ['expected', 'expected_response'],
  ])('with the name that a scorer uses, %s, says what to write', async (name, field) => {
    await expect(evaluate({ data, columns: { [name]: 'doc' }, app: echo, scorers: [itself] })).rejects.toThrow(
      `"columns" has no "${name}". Write { ${field}: "doc" }.`,
    )
  })

  test('gives scorers the reference that it names, and refuses one that an "expected" column would hide', async () => {
    const set = { columns: { request: 'doc', expected_response: 'truth' }, app: echo }

    expect(await argsOf({ ...set, data })).toMatchObject([{ expected: { total: 2 } }])
    await expect(argsOf({ ...set, data: [{ ...data[0], expected: { total: 1 } }] })).rejects.toThrow(
      '"truth" in "columns" would not be checked',
    )
  })
})
