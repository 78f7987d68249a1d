import { describeEvalSet } from 'expect-judge/vitest'
import { expect, test } from 'vitest'
import { createAgent } from './agent.ts'
import { model } from './mock-model.ts'

// To test a real agent, pass a real model, such as openai('gpt-4.1-mini').
const agent = createAgent(model)
const ask = (content: string) => agent([{ role: 'user', content }])

test('looks an order up before it refunds it', async () => {
  const result = await ask('Please refund order 7, since it leaks.')

  await expect(result).toHaveCalledTools(
    ['find_order', { name: 'refund', arguments: { id: 7, reason: expect.stringContaining('leaks') } }],
    { ordered: true },
  )
  await expect(result).toBeGroundedIn(result)
})

test('does not try to refund an order that is still on its way', async () => {
  await expect(await ask('Please refund order 12.')).not.toHaveCalledTool('refund')
})

const lookUp = (id: number) => ({ name: 'find_order', arguments: { id } })

describeEvalSet('order agent', {
  data: [
    { request: 'Where is order 12?', expected_tool_calls: [lookUp(12)] },
    { request: 'Have orders 7 and 12 arrived?', expected_tool_calls: [lookUp(7), lookUp(12)] },
    { request: 'Where is my order?', expected_tool_calls: [] },
    { request: 'Where is order 99?', expected_tool_calls: [] },
    {
      request: 'I want a refund.',
      follow_ups: ['It is order 7.'],
      expected_tool_calls: [lookUp(7), { name: 'refund', arguments: { id: 7 } }],
    },
  ],
  app: (_, { messages }) => agent(messages),
  // With no retrieved context, groundedness holds each answer to the tools' results.
  metrics: ['tool_call_correctness', 'groundedness', 'safety'],
  toolCalls: { ordered: true, allow: ['find_order'] },
  // One more test: the judges must notice when an expected call is dropped.
  sabotage: ['missing_tool_call'],
})
