import { expect, test } from 'vitest'
import { evaluate } from '../../src/index.ts'

const run = (expected: string, retrieved: string, thresholds: Record<string, number>) =>
  evaluate({
    data: [
      {
        request: 'Q',
        expected_retrieved_context: [...expected],
        retrieved_context: [...retrieved].map((doc_uri) => ({ doc_uri })),
      },
    ],
    metrics: [],
    thresholds,
  })

test.each([
  ['document_recall@2', 'ab', 'xab', 0.5],
  ['document_recall@2', 'ab', 'aab', 0.5],
  ['document_recall@10', 'aab', 'xab', 1],
  ['document_mrr', 'ab', 'xxba', 1 / 3],
  ['document_mrr', 'a', 'xx', 0],
  ['document_ndcg@3', 'ab', 'bax', 1],
  ['document_ndcg@2', 'abc', 'cb', 1],
  ['document_ndcg@3', 'ab', 'xab', (1 / Math.log2(3) + 1 / 2) / (1 + 1 / Math.log2(3))],
  ['document_ndcg@3', 'ab', 'aaa', 1 / (1 + 1 / Math.log2(3))],
  ['document_ndcg@3', 'a', '', 0],
])('%s of %s in %s', async (name, expected, retrieved, value) => {
  const { metrics, table, passed } = await run(expected, retrieved, { [name]: 0.5 })

  expect(metrics[`retrieval/ground_truth/${name}/average`]).toBeCloseTo(value, 12)
  expect(table()[0][`retrieval/ground_truth/${name}`]).toBeCloseTo(value, 12)
  expect(passed).toBe(value >= 0.5)
})

test('only recall is measured unless a threshold names another', async () => {
  expect(Object.keys((await run('a', 'a', { document_recall: 1 })).metrics)).toEqual([
    'retrieval/ground_truth/document_recall/average',
  ])
})

test.each([
  ['document_recall', 'ab', 'b', 'Not retrieved: a'],
  ['document_recall@1', 'ab', 'ab', 'Not retrieved in the first 1: b'],
  ['document_mrr', 'ab', 'xba', 'Retrieved a at rank 3, b at rank 2'],
])('a row that misses %s says why', async (name, expected, retrieved, detail) => {
  expect((await run(expected, retrieved, { [name]: 1 })).summary.gates[0].rows).toMatchObject([{ detail }])
})

test.each([
  ['document_ndcg', 'document_ndcg@5'],
  ['document_mrr@3', 'document_mrr'],
  ['document_recall@0', 'document_recall'],
  ['document_recall@2x', 'document_recall'],
])('%s is refused', async (name, meant) => {
  await expect(run('a', 'a', { [name]: 1 })).rejects.toThrow(`Did you mean "${meant}`)
})

test('such a measure belongs in the thresholds', async () => {
  const listing = (name: string) => evaluate({ data: [{ request: 'Q' }], metrics: [name as never] })

  await expect(listing('document_mrr')).rejects.toThrow('is measured where "thresholds" names it')
  await expect(listing('document_recall')).rejects.toThrow('is always measured')
})
