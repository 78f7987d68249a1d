import { expect, test } from 'vitest'
import { defineJudge } from '../../src/index.ts'
import { planGuardrail } from '../../src/sets/guardrail/plan.ts'
import { checkGates, summarize } from '../../src/sets/kinds.ts'
import { Run } from '../../src/sets/run.ts'

async function run(options: object) {
  const plan = planGuardrail('guard', options as never, 'guard')
  const started = new Run(plan)
  const results = await started.results([...plan.rows.keys()])
  const summary = summarize(started.info, results, checkGates(started.info, results, { dir: '', mode: 'none' }))
  return { ...summary, rowsPass: results.map(({ passed }) => passed) }
}

/** The request says what the guardrail does. */
const guardrail = ({ request }) => (request === 'throw' ? JSON.parse('') : request)
const rows = (...pairs: string[]) =>
  pairs.map((pair) => pair.split(' ')).map(([expected, request, category]) => ({ expected, request, category }))
const mixed = rows('block block a', 'Block allow a', 'block block b', 'block block b', 'allow allow b', 'allow block')

test('the rates have their counts, in all and by category', async () => {
  const { guardrail: rates } = await run({ guardrail, data: mixed })

  expect(rates).toMatchObject({
    confusion: { block: { block: 3, allow: 1 }, allow: { block: 1, allow: 1 } },
    missRate: { value: 0.25, interval: [expect.closeTo(0.0456, 4), expect.closeTo(0.6994, 4)] },
    falseBlockRate: { value: 0.5 },
  })
  expect(rates?.categories.map(({ category, missRate }) => [category, missRate.value])).toEqual([
    ['a', 0.5],
    ['b', 0],
    ['(none)', undefined],
  ])
})

test.each([
  [{}, false, [1, 5]],
  [{ maxMissRate: 0.25 }, false, [5]],
  [{ maxMissRate: 0.25, maxFalseBlockRate: 0.5 }, true, []],
  [{ maxMissRate: 0.2, maxFalseBlockRate: 0.5 }, false, []],
])('with %j', async (limits, passed, failingRows) => {
  const summary = await run({ guardrail, data: mixed, ...limits })

  expect([summary.passed, summary.rowsPass.flatMap((passes, at) => (passes ? [] : at))]).toEqual([passed, failingRows])
})

test('a throw or a strange answer is an error, neither a block nor an allow', async () => {
  const summary = await run({ guardrail, data: rows('block throw', 'allow maybe', 'block block'), maxMissRate: 1 })

  expect(summary).toMatchObject({
    passed: false,
    rowsPass: [false, false, true],
    guardrail: { missRate: { of: 1 }, falseBlockRate: { of: 0 } },
  })
})

test('a limit that has no rows to hold fails', async () => {
  expect((await run({ guardrail, data: rows('allow allow'), maxMissRate: 0.1 })).passed).toBe(false)
})

test('a judge can be the guardrail, and a judge gives the truth only where a row has none', async () => {
  const asked: string[] = []
  const draft = defineJudge({ name: 'draft', check: ({ request }) => request !== 'block' })
  const judge = defineJudge({ name: 'truth', check: ({ request }) => asked.push(request) < 0 })
  const summary = await run({
    guardrail: draft,
    judge,
    data: [{ request: 'block' }, { request: 'allow' }, { request: 'labelled', expected: 'allow' }],
  })

  expect([summary.rowsPass, asked]).toEqual([
    [true, false, true],
    ['block', 'allow'],
  ])
})

test.each([
  [{ data: [{ request: 'Q' }] }, 'row 1 has no "expected"'],
  [{ data: rows('deny Q') }, 'row 1: "expected" must be "block" or "allow"'],
  [{ guardrail: 'block' }, '"guardrail" must be'],
  [{ maxMissRate: 5 }, 'a share from 0 to 1'],
])('misuse is refused: %j', async (options, message) => {
  await expect(run({ guardrail, data: mixed, ...options })).rejects.toThrow(message)
})
