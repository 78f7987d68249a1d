import { expect, test } from 'vitest'
import { calibrate, defineJudge, evaluate } from '../../src/index.ts'
import { cohensKappa } from '../../src/sets/calibration/agreement.ts'
import { calibrationReport } from '../report/support.ts'
import { catchWarnings, rowText, useModel } from '../support/model.ts'

const COLUMN = 'response/llm_judged/echo/rating'
const echo = defineJudge({
  name: 'echo',
  check: ({ response }) => ({ rating: response as 'yes', rationale: `I say ${response}.` }),
})
/** Rows from counts of `label judge`. */
const table = (counts: Record<string, number>) =>
  Object.entries(counts).flatMap(([pair, times]) =>
    Array.from({ length: times }, () => ({ request: 'Q', [COLUMN]: pair.split(' ')[0], response: pair.split(' ')[1] })),
  )

test('the textbook table of 20, 5, 10 and 15 gives agreement 0.7 and kappa 0.4', async () => {
  const result = await calibrate(echo, { data: table({ 'yes yes': 20, 'yes no': 5, 'no yes': 10, 'no no': 15 }) })

  expect(result).toMatchObject({
    agreement: 0.7,
    compared: 50,
    confusion: { yes: { yes: 20, no: 5 }, no: { yes: 10, no: 15 } },
  })
  expect([result.kappa, result.balancedAccuracy]).toEqual([expect.closeTo(0.4, 10), expect.closeTo(0.7, 10)])
  expect(result.disagreements).toHaveLength(15)
  expect(result.disagreements[0]).toMatchObject({ label: 'yes', rating: 'no', rationale: 'I say no.' })
})

test.each([
  [[45, 15, 25, 15], 0.1304],
  [[25, 35, 5, 35], 0.2593],
])('equal agreement can have unequal kappa: %j', ([a, b, c, d], kappa) => {
  expect(cohensKappa({ yes: { yes: a, no: b }, no: { yes: c, no: d } }).value).toBeCloseTo(kappa, 4)
})

test("kappa's interval is that of the delta method, worked out numerically", () => {
  const cells = [40, 7, 13, 25]
  const kappaOf = ([a, b, c, d]: number[]) => cohensKappa({ yes: { yes: a, no: b }, no: { yes: c, no: d } })
  const slope = (at: number) => (kappaOf(cells.with(at, cells[at] + 1e-6)).value - kappaOf(cells).value) / 1e-6
  const error = Math.sqrt(cells.reduce((sum, count, at) => sum + count * slope(at) ** 2, 0))
  const { value, interval } = kappaOf(cells)

  expect(interval).toEqual([expect.closeTo(value - 1.96 * error, 4), expect.closeTo(value + 1.96 * error, 4)])
})

test('four rows in full agreement do not claim certainty', async () => {
  const { kappa, intervals } = await calibrate(echo, { data: table({ 'yes yes': 2, 'no no': 2 }) })

  expect(kappa).toBe(1)
  expect(intervals.kappa?.[0]).toBeLessThan(0.3)
})

test('labels that are all the same get a message, and no NaN', async () => {
  const result = await calibrate(echo, { data: table({ 'yes yes': 3, 'yes no': 1 }) })

  expect([result.agreement, result.kappa, result.balancedAccuracy]).toEqual([0.75, undefined, undefined])
  expect(result.note).toContain('Every label is "yes"')
})

test('unlabelled rows and errors are counted and left out', async () => {
  const warnings = catchWarnings()
  const result = await calibrate(echo, { data: table({ 'Yes yes': 1, 'no no': 1, ' crash': 2, 'no crash': 1 }) })

  expect(result).toMatchObject({ compared: 2, unlabelled: 2, errors: 1, agreement: 1 })
  expect(warnings).toEqual([expect.stringContaining('no verdict on 1 label')])
})

test("pandas' NaN is no label, as it is no value in any other column", async () => {
  const data = [...table({ 'yes yes': 1 }), { request: 'Q', response: 'no', [COLUMN]: Number.NaN }]

  expect(await calibrate(echo, { data })).toMatchObject({ compared: 1, unlabelled: 1 })
})

test('with no label, or no verdict, there is nothing to measure', async () => {
  await expect(calibrate(echo, { data: table({ ' yes': 2 }) })).rejects.toThrow(`in the column "${COLUMN}"`)
  await expect(calibrate(echo, { data: table({ 'yes crash': 2 }) })).rejects.toThrow('no verdict on any labelled row')
})

test("in a results file the person's label counts, and not the judge's own earlier verdict", async () => {
  const results = (await evaluate({ data: table({ 'yes no': 1, 'no no': 1 }), metrics: [], judges: [echo] })).table()

  expect((await calibrate(echo, { data: results })).agreement).toBe(0.5)
})

test('a per-chunk judge is compared by chunk, and the best threshold is found', async () => {
  await useModel((request) => ({ score: Number(/score (\d)/.exec(rowText(request))?.[1]) }))
  const judge = defineJudge({ name: 'j', type: 'RETRIEVAL', prompt: '{retrieved_context}' })
  const row = { request: 'Q', retrieved_context: [1, 2, 3, 4, 5].map((score) => `score ${score}`) }
  const result = await calibrate(judge, {
    data: [{ ...row, 'retrieval/llm_judged/j/ratings': ['no', 'no', 'yes', null, 'yes'] }],
  })

  expect(result).toMatchObject({
    compared: 4,
    agreement: 0.75,
    bestThreshold: { threshold: 2, agreement: 1, current: 3 },
  })
  expect(result.disagreements).toMatchObject([{ chunk: 2, score: 3 }])
  await expect(calibrate(judge, { data: [{ ...row, 'retrieval/llm_judged/j/ratings': ['no'] }] })).rejects.toThrow(
    '1 rating for 5 chunks',
  )
})

test.each([
  [
    {},
    { 'yes yes': 6, 'yes no': 4, 'no yes': 4, 'no no': 6 },
    [[false, 'Kappa is 0.20 on 20 labels, and its interval reaches down to -0.23']],
  ],
  [
    {},
    { 'yes yes': 9, 'yes no': 1, 'no yes': 1, 'no no': 9 },
    [[true, 'Kappa is 0.80 on 20 labels, better than chance.']],
  ],
  [{}, { 'yes yes': 4 }, [[false, 'Kappa cannot be measured. Every label is "yes"']]],
  [
    {},
    { 'yes crash': 1 },
    [
      [false, '1 of 1 row ended in an error.'],
      [false, 'no verdict on a labelled row'],
    ],
  ],
  [{ minKappa: 0.8 }, { 'yes yes': 9, 'yes no': 1, 'no yes': 1, 'no no': 9 }, [[true, 'which meets minKappa of 0.8']]],
  [{ minKappa: 0.81 }, { 'yes yes': 9, 'yes no': 1, 'no yes': 1, 'no no': 9 }, [[false, 'below minKappa of 0.81']]],
  [
    { minAgreement: 0.75 },
    { 'yes yes': 3, 'yes no': 1 },
    [[true, 'Agreement is 75.0% on 4 labels, which meets minAgreement of 75.0%.']],
  ],
  [
    { minAgreement: 0.8, minKappa: 0 },
    { 'yes yes': 2, 'yes no': 1, 'no no': 1 },
    [
      [false, 'below minAgreement'],
      [true, 'minKappa of 0'],
    ],
  ],
])('the gates for %j on %j', async (spec, counts, gates) => {
  const { summary } = await calibrationReport(echo, { data: table(counts) }, spec)

  expect(summary.gates.map(({ passed, message }) => [passed, message])).toEqual(
    gates.map(([passed, text]) => [passed, expect.stringContaining(text as string)]),
  )
})
