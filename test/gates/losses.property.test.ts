import fc from 'fast-check'
import { expect, test } from 'vitest'
import { evaluate } from '../../src/index.ts'
import { asking, FACT, failedGates, judgeNamed, useFolder } from './support.ts'

useFolder()

test('taking a response, a context or a verdict away from a row never turns a red set green', async () => {
  const share = fc.constantFrom(0.3, 0.6, 0.9)
  const names = [
    'groundedness',
    'chunk_relevance',
    'correctness',
    'context_sufficiency',
    'overall',
    'document_recall',
    'document_ndcg@2',
    'a',
    'leak',
  ]
  const row = fc.record({ wrong: fc.boolean(), found: fc.boolean(), says: fc.constantFrom('', '', '', ' a', ' leak') })
  const world = fc.record({
    rows: fc.array(row, { minLength: 2, maxLength: 5 }),
    thresholds: fc.dictionary(fc.constantFrom(...names), share, { maxKeys: 3, noNullPrototype: true }),
    baseline: fc.boolean(),
    maxErrorRate: fc.constantFrom(0, 0.5),
    metrics: fc.constantFrom(undefined, [], ['groundedness', 'correctness']),
    stored: fc.boolean(),
    loss: fc.constantFrom('response', 'context', 'a!', 'leak!'),
  })
  const chunk = (found: boolean) =>
    found ? { doc_uri: 'faq.md', content: FACT } : { doc_uri: 'shop.md', content: 'The shop opens at nine.' }
  let red = 0
  const property = fc.asyncProperty(world, async ({ rows, stored, loss, ...options }) => {
    const data = asking(rows.length, { expected_response: FACT, expected_retrieved_context: ['faq.md'] })
    const run = (answer: (at: number) => object, update = false) =>
      evaluate({
        ...options,
        name: 'set',
        data: data.map((own, at) => ({ ...own, retrieved_context: stored ? [chunk(rows[at].found)] : undefined })),
        app: (_, context) => answer(Number(context.row.request_id[1])),
        judges: [judgeNamed('a'), judgeNamed('leak', { strict: true })],
        update,
      } as never)
    const given = (at: number) => ({
      response: (rows[at].wrong ? FACT.replace('2', '9') : FACT) + rows[at].says,
      retrieved_context: [chunk(rows[at].found)],
    })
    const losses = {
      response: { retrieved_context: given(0).retrieved_context },
      context: { response: given(0).response },
    }
    if (options.baseline) await run(() => ({ response: FACT, retrieved_context: [chunk(true)] }), true)
    const before = await run(given)
    const after = await run((at) =>
      at ? given(at) : (losses[loss] ?? { ...given(0), response: `${given(0).response} ${loss}` }),
    )
    if (before.passed) return
    red++
    // Two things may hide a row's own failure, and both were asked for: maxErrorRate, and a judge with no gate.
    const onlyItsOwn = failedGates(before).length === 0 && before.summary.rows.failed === 1 && !before.rows[0].passed
    const excused =
      loss === 'context'
        ? before.rows[0].failedBy?.every((name) => after.rows[0].skipped?.[name])
        : options.maxErrorRate > 0 && loss !== 'leak!'
    if (!(onlyItsOwn && excused)) expect(after.passed).toBe(false)
  })
  await fc.assert(property, { seed: 14, numRuns: Number(process.env.RUNS ?? 150) })

  expect(red).toBeGreaterThan(75)
})
