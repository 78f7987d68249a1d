import { expect, test } from 'vitest'
import { RESULTS_VERSION_COLUMN } from '../../src/rows/row.ts'
import { flatten } from '../../src/sets/flatten.ts'

const flat = (result: object) =>
  flatten({ row: {}, judges: {}, overall: { rationale: 'Not judged.' }, passed: true, ...result } as never)
const under = (prefix: string, columns: object) =>
  Object.fromEntries(Object.entries(columns).map(([name, value]) => [`${prefix}/${name}`, value]))

test("a row keeps its own columns, moves those whose names are ours, and drops an earlier run's measurements", () => {
  const ours = { set: 'train', [RESULTS_VERSION_COLUMN]: 1 }
  const row = { request: 'Q', ...ours, 'agent/latency_seconds': 2, model_error_message: 'Refused.' }

  expect(flat({ row })).toStrictEqual({ request: 'Q', ...under('input', ours) })
})

test.each([
  ['response/llm_judged/rationale_quality', 'rating', 'rationale'],
  ['retrieval/llm_judged/chunk_relevance', 'ratings', 'rationales'],
])("the ratings of %s become labels, unless the row has a person's label", (judge, rating, rationale) => {
  const rated = under(judge, { [rating]: 'yes', [rationale]: 'Fine.' })
  const label = { [`label/${judge}/${rating}`]: 'no' }

  expect(flat({ row: rated })).toStrictEqual(under('label', rated))
  expect(flat({ row: { ...rated, ...label } })).toStrictEqual(label)
})

test('a verdict has a column for each thing that is known of it', () => {
  const verdict = { rating: 'no', score: 2, rationale: 'Rude.', unstable: true, unsure: true }

  expect(flat({ judges: { tone: { type: 'ANSWER', by: 'code', samples: [2, 4, 1], ...verdict } } })).toStrictEqual(
    under('response/llm_judged/tone', { ...verdict, sample_scores: [2, 4, 1], judged_by: 'code' }),
  )
})

test('the lists of a judge of chunks stay in step, with null where a chunk has no value', () => {
  const chunks = [{ rating: 'yes', score: 5, samples: [5, 4, 5], rationale: 'On topic.' }, { error: 'Refused.' }]

  expect(flat({ judges: { useful: { type: 'RETRIEVAL', by: 'code', chunks, precision: 1 } } })).toStrictEqual(
    under('retrieval/llm_judged/useful', {
      ratings: ['yes', null],
      scores: [5, null],
      sample_scores: [[5, 4, 5], null],
      rationales: ['On topic.', null],
      error_messages: [null, 'Refused.'],
      precision: 1,
      judged_by: 'code',
    }),
  )
})

test.each([
  [
    'a repeated row',
    { repeats: ['yes', 'no', 'yes'].map((rating) => ({ overall: { rating } })) },
    under('agent', { run_count: 3, passed_run_count: 2 }),
  ],
  [
    "a guardrail's row",
    { guardrail: { by: 'code', decision: 'allow', expected: 'block', rationale: 'Harmless.', error: 'Late.' } },
    under('guardrail', { decision: 'allow', expected: 'block', rationale: 'Harmless.', error_message: 'Late.' }),
  ],
  [
    'a matcher call',
    { assertion: { test: 'greets', matcher: 'not.toBeSafe' } },
    under('assertion', { test: 'greets', matcher: 'not.toBeSafe', passed: true }),
  ],
])('%s has columns of its own', (_, result, columns) => {
  expect(flat(result)).toStrictEqual(columns)
})
