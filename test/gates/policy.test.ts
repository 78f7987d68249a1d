import { describe, expect, test } from 'vitest'
import { hasGates } from '../../src/gates/policy.ts'
import { evaluate, no_pii } from '../../src/index.ts'
import { evalReport } from '../report/support.ts'
import { judgeNamed, useFolder } from './support.ts'

useFolder()

describe('a strict judge', () => {
  const run = (responses: string[], options: object) =>
    evaluate({ data: responses.map((response, at) => ({ request: `Q${at}`, response })), metrics: [], ...options })
  const judges = [judgeNamed('a'), judgeNamed('leak', { strict: true })]

  test.each([
    ['leak', { thresholds: { overall: 0.1 } }, false],
    ['leak', { thresholds: { leak: 0.5 } }, true],
    ['leak!', { maxErrorRate: 0.9 }, false],
    ['leak!', { maxErrorRate: 0.9, thresholds: { leak: 0.5 } }, true],
    ['a!', { maxErrorRate: 0.9 }, true],
    ['a', { thresholds: { overall: 0.1 }, judges: [judges[0].with({ strict: true })] }, false],
    ['Write to mara.lind@postbox.example', { thresholds: { overall: 0.1 }, judges: [no_pii] }, false],
    [
      'Write to mara.lind@postbox.example',
      { thresholds: { overall: 0.1 }, judges: [no_pii.with({ strict: false })] },
      true,
    ],
  ])('on "%s" with %j', async (response, options, passes) => {
    expect((await run([response, 'fine'], { judges, ...options })).passed).toBe(passes)
  })

  test('gets the blame and the mark, where a gated judge also said no', async () => {
    const { rows, summary } = await run(['a leak', 'a', 'fine'], { judges, thresholds: { overall: 0.1 } })

    expect(rows.map(({ failedBy, overall }) => [failedBy, overall.rootCause])).toEqual([
      [['leak'], 'leak'],
      [undefined, 'a'],
      [undefined, undefined],
    ])
    expect(summary.measures.map(({ failed }) => failed)).toEqual([undefined, 1, undefined])
  })

  test('must be true or false', () => {
    expect(() => judgeNamed('a', { strict: 'yes' })).toThrow('"strict" must be true or false')
  })
})

test('under a filter each row must pass by itself, and a missed threshold of retrieval is its reason', async () => {
  const data = ['a', 'fine', 'fine'].map((response, at) => ({
    request: `Q${at}`,
    response,
    expected_retrieved_context: ['x'],
    retrieved_context: [{ doc_uri: at === 1 ? 'y' : 'x' }],
  }))
  const run = (options) =>
    evalReport('set', { data, judges: [judgeNamed('a')], ...options }, { partial: 'filtered', only: [0, 1, 2] })
  const { results, summary } = await run({ thresholds: { a: 0, document_recall: 0.5 } })

  expect(results.map(({ passed, failedBy, shortfall }) => [passed, failedBy, shortfall])).toEqual([
    [false, ['a'], undefined],
    [false, ['document_recall'], '[document_recall] Not retrieved: x'],
    [true, undefined, undefined],
  ])
  expect(summary.notices).toEqual([expect.stringContaining('Each row had to pass by itself')])
  expect((await run({ judges: [], baseline: true })).results.map(({ passed }) => passed)).toEqual([true, false, true])
})

test('a threshold, a baseline or a tolerance of errors each gives a set a gate', () => {
  const specs = [
    {},
    { thresholds: {}, maxErrorRate: 0 },
    { thresholds: { a: 0 } },
    { baseline: {} },
    { maxErrorRate: 0.1 },
  ]

  expect(specs.map((spec) => hasGates(spec as never))).toEqual([false, false, true, true, true])
})
