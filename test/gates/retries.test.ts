import { expect, test } from 'vitest'
import { defineJudge } from '../../src/index.ts'
import { planEval } from '../../src/sets/eval/plan.ts'
import { flatten } from '../../src/sets/flatten.ts'
import { checkGates, summarize } from '../../src/sets/kinds.ts'
import { Run } from '../../src/sets/run.ts'
import { useModel } from '../support/model.ts'
import { judgeNamed, useFolder } from './support.ts'

const folder = useFolder()

/** One row whose app gives `answers` in turn, retried as a runner would. */
async function retried(answers: (string | undefined)[], options = {}) {
  const left = [...answers]
  const judges = [judgeNamed('a'), judgeNamed('b'), judgeNamed('leak', { strict: true })]
  const run = new Run(
    planEval('set', { data: [{ request: 'Q' }], app: () => left.shift(), metrics: [], judges, ...options }, 'set'),
  )
  let result = await run.result(0)
  for (let attempt = 1; attempt < answers.length && !result.passed; attempt++) result = await run.retry(0)
  const summary = summarize(run.info, [result], checkGates(run.info, [result], { dir: folder.dir, mode: 'none' }))
  return { result, summary, left, rates: summary.measures.map(({ value }) => value) }
}

test("a strict judge's no stands, in whichever attempt, and the app is not asked again", async () => {
  expect(await retried(['leak', 'fine'])).toMatchObject({
    result: { passed: false },
    left: ['fine'],
    rates: [1, 1, 0, 0],
  })
  expect(await retried(['a', 'leak', 'fine'])).toMatchObject({
    result: { passed: false },
    left: ['fine'],
    rates: [1, 1, 0, 0],
  })
})

test('another no may pass on a retry, but is counted, and the rates keep it', async () => {
  const { result, summary, rates } = await retried(['a', 'b', 'fine'])

  expect([summary.passed, summary.rows.retried, rates]).toEqual([true, 1, [0, 1, 1, 0]])
  expect(flatten(result)).toMatchObject({
    response: 'fine',
    'agent/retry_count': 2,
    'response/overall_assessment/first_attempt': '[a] It says "a".',
  })
})

test('a gate uses the first verdict', async () => {
  const { result, summary } = await retried(['a b', 'fine'], { thresholds: { b: 1 } })

  expect([result.passed, summary.gates]).toMatchObject([
    true,
    [{ passed: false, rows: [{ detail: 'It says "a b".' }] }],
  ])
})

test('an error is no verdict, so the retry gives the first', async () => {
  expect(await retried([undefined, 'fine'], { thresholds: { b: 1 } })).toMatchObject({
    summary: { passed: true, rows: { errors: 0, retried: 1 } },
  })
  expect(await retried(['a! b', 'fine'], { thresholds: { b: 0 } })).toMatchObject({
    summary: { passed: true },
    rates: [1, 0, 1, 0],
  })
})

test('an answer that a strict judge could not rate is judged again, and not replaced', async () => {
  expect(await retried(['leak!', 'fine'])).toMatchObject({ result: { passed: false, retries: 1 }, left: ['fine'] })

  let calls = 0
  const shaky = defineJudge({ name: 'shaky', strict: true, check: () => (calls++ ? true : JSON.parse('')) })
  expect(await retried(['first', 'second'], { judges: [shaky] })).toMatchObject({
    result: { passed: true, row: { response: 'first' } },
  })
})

test('every attempt is paid for', async () => {
  await useModel(({ text }) => ({ score: text.includes('rude') ? 1 : 5 }))
  const { summary } = await retried(['rude', 'fine'], {
    judges: [defineJudge({ name: 'polite', prompt: '{response}' })],
  })

  expect(summary.usage.judge.calls).toBe(2)
})

test("the first answer's retrieval stands, though its only judge had an error", async () => {
  const found = (doc_uri: string, response: string) => ({ response, retrieved_context: [{ doc_uri }] }) as never
  const options = {
    data: [{ request: 'Q', expected_retrieved_context: ['x'] }],
    judges: [judgeNamed('a')],
    thresholds: { document_recall: 1 },
  }

  expect(await retried([found('y', 'a!'), found('x', 'fine')], options)).toMatchObject({
    summary: { passed: false },
    rates: [1, 0, 1],
  })
})

test("under repeat, one run's error does not undo another's no", async () => {
  expect(await retried([undefined, 'b', 'fine', 'fine'], { repeat: 2, thresholds: { b: 1 } })).toMatchObject({
    result: { passed: true },
    summary: { passed: false, rows: { errors: 0 } },
    rates: [1, 0, 1, 0],
  })
})
