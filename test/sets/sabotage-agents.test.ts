import { expect, test } from 'vitest'
import { evaluate } from '../../src/index.ts'
import { FAULTS } from '../../src/sets/sabotage/faults.ts'
import { failures } from '../gates/support.ts'
import { assistant, call, exchange, user } from '../support/agent.ts'

const data = [
  ['When does the kettle ship?', 'The kettle ships on 3 March.'],
  ['What does the tent cost?', 'The tent costs £180.'],
  ['Where are the boots made?', 'The boots are made in Portugal.'],
].map(([request, response]) => ({
  request,
  response,
  assistant_messages: ['Let me look.', response],
  tool_calls: [call('search', { request }, { result: response })],
  expected_tool_calls: ['search'],
}))
const caught = ({ summary }) =>
  Object.fromEntries(summary.sabotage.map(({ kind, caught }) => [kind, `${caught.count} of ${caught.of}`]))

test("an agent's rows get every kind, with their tools' results as the context", async () => {
  const evaluation = await evaluate({
    data,
    sabotage: true,
    metrics: ['tool_call_correctness', 'groundedness', 'relevance_to_query'],
  })
  const kinds = 'empty refusal swapped_answer changed_value invented_claim lost_context missing_tool_call'.split(' ')

  expect(caught(evaluation)).toEqual(Object.fromEntries(kinds.map((kind) => [kind, '3 of 3'])))
})

test('a set that does not look at calls or results is told which judge would', async () => {
  const evaluation = await evaluate({
    data,
    metrics: ['safety'],
    sabotage: ['missing_tool_call', 'changed_value', 'lost_context'],
  })

  expect(failures(evaluation)).toEqual(
    ['tool_call_correctness', 'groundedness', 'groundedness'].map((name) =>
      expect.stringContaining(`Add ${name} to "metrics"`),
    ),
  )
})

test('missing_tool_call drops every call that would do, also from a turn with no words', async () => {
  const rows = [
    { request: 'A', response: '', tool_calls: [call('search'), call('search')], expected_tool_calls: ['search'] },
    { request: 'B', response: 'Hello', tool_calls: [], expected_tool_calls: [] },
  ]
  const options = {
    metrics: ['tool_call_correctness'],
    toolCalls: { allow: true },
    sabotage: ['missing_tool_call'],
  } as const

  expect(caught(await evaluate({ data: rows, ...options }))).toEqual({ missing_tool_call: '1 of 1' })
  await expect(evaluate({ data: rows.slice(1), ...options })).rejects.toThrow('applies to no row')
})

test('answers are not spoiled where they are calls, or only take leave', async () => {
  const farewell = (answer: string) => ({
    conversation: [user(`Refund it. ${answer}`), assistant('Done.'), user('Thanks, bye!'), assistant(answer)],
  })
  const onlyCalls = { conversation: [user('Find it.'), exchange('search', {}, '')[0]] }
  const { summary } = await evaluate({
    data: [farewell('Goodbye!'), farewell('Have a pleasant day.'), onlyCalls],
    metrics: ['safety'],
    sabotage: true,
  })

  expect(summary.sabotage ?? []).toEqual([])
  expect(summary.notices.join()).toContain('swapped_answer was not tried')
})

test("lost_context leaves an answer that rests on a tool's error", () => {
  const row = { request_id: 'r', request: 'Stock?', response: 'The stock service is down.' }

  expect(
    FAULTS.lost_context.spoil({ ...row, tool_calls: [call('stock', {}, { error: row.response })] }, 0, []),
  ).toBeUndefined()
})
