import { performance } from 'node:perf_hooks'
import { expect, test, vi } from 'vitest'
import { defineJudge } from '../../src/index.ts'
import { planEval } from '../../src/sets/eval/plan.ts'
import { checkGates, kindOf, partialNotice } from '../../src/sets/kinds.ts'
import { Run } from '../../src/sets/run.ts'
import { judgeNamed, questions } from '../gates/support.ts'

const model = { id: 'unasked', call: () => '' }
const runOf = (options: object, how = {}) =>
  new Run(
    planEval(
      'set',
      { data: questions(3), app: () => 'fine', metrics: [], judges: [judgeNamed('a')], ...options },
      'set',
    ),
    how,
  )

test.each([
  ['the rows that an error failed, and no row that was rated', {}, [undefined, undefined, 1], [true, false, true]],
  ['no row whose error the set tolerates', { maxErrorRate: 0.5 }, Array(3).fill(undefined), [true, false, true]],
])('a retried test of all the rows runs again %s', async (_, options, retries, passed) => {
  const answers = [['fine'], ['a', 'fine'], ['a!', 'fine']]
  const run = runOf({ app: (request) => answers[request].shift(), ...options })
  await run.retryErrors([0, 1, 2])
  const results = await run.results([0, 1, 2])

  expect([results.map((result) => result.retries), results.map((result) => result.passed)]).toEqual([retries, passed])
})

test("stopping a run aborts the app's call", async () => {
  let given: AbortSignal | undefined
  const run = runOf({
    app(_, { signal }) {
      run.stop()
      given = signal
      return new Promise(() => {})
    },
  })
  const { appError } = await run.result(0)

  expect([given?.aborted, appError]).toEqual([true, 'Aborted, since its test ended first.'])
})

test('shards have one digest only if they have the same rows', () => {
  const digestOf = (data: object[], index = 1) => runOf({ data }, { shard: { index, count: 2 } }).info.digest
  const edits = [{}, { request: 'edited' }, { request_id: 'renamed' }]
  const digests = edits.map((edit) => digestOf([{ ...questions(1)[0], ...edit }]))

  expect([new Set(digests).size, digestOf(questions(1), 2), runOf({}).info.digest]).toEqual([3, digests[0], undefined])
})

test("a judge's stamp follows the words of its prompt, but not their line endings", () => {
  const promptOf = (prompt: string) =>
    runOf({ judges: [defineJudge({ name: 'tone', prompt })], model }).info.judges.tone.prompt

  expect(promptOf('Is {response} kind\r\nand brief?')).toBe(promptOf('Is {response} kind\nand brief?'))
  expect(promptOf('Is {response} kind\nand brief?')).not.toBe(promptOf('Is {response} kind\nand thorough?'))
})

test("a judge's stamp follows its examples", () => {
  const stampOf = (response: string) => {
    const examples = ['yes', 'no'].map((rating) => ({
      request: 'Q',
      response,
      'response/llm_judged/tone/rating': rating,
    }))
    const judge = defineJudge({ name: 'tone', prompt: 'Is {response} kind?', examples })
    return runOf({ judges: [judge], model }).info.judges.tone.examples
  }

  expect(stampOf('Hello.')).toBe(stampOf('Hello.'))
  expect(stampOf('Hello.')).not.toBe(stampOf('Go away.'))
})

test('a set that ran in part says why its gates were not checked', () => {
  const hows = [{}, { partial: 'filtered' }, { partial: 'shard', shard: { index: 2, count: 3 } }]

  expect(hows.map((how) => partialNotice(runOf({}, how).info))).toEqual([
    undefined,
    'A filter left out part of this set, so its baseline and other gates were not checked. Each row had to pass by itself.',
    'This is shard 2/3. Its gates are left to "expect-judge merge".',
  ])
})

test('matcher calls outside a set have no gates', () => {
  const info = { ...runOf({}).info, kind: 'assertions' } as const

  expect(kindOf(info).gateTest({})).toBeUndefined()
  expect(checkGates(info, [], { dir: '', mode: 'none' })).toEqual({ gates: [], notices: [] })
})

test('while the pool lets the event loop turn, those who wait for rows start none by themselves', async () => {
  let time = 0
  vi.spyOn(performance, 'now').mockImplementation(() => time)
  const events: string[] = []
  const app = (request) => {
    time += 30
    events.push(request)
    setImmediate(() => events.push('turn'))
    return 'fine'
  }
  const run = runOf({ app, data: questions(5), concurrency: 1, appConcurrency: 2 })
  const indices = [0, 1, 2, 3, 4]
  run.prefetch(indices)
  for (const index of indices) await run.result(index)

  expect(events.indexOf('turn')).toBeGreaterThan(0)
  expect(events.indexOf('turn')).toBeLessThan(events.indexOf('4'))
})
