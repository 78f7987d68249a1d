import { expect, test } from 'vitest'
import { inEachRunner, Project } from '../support/project.ts'

const fixture = `
const result = { response: 'Done.', tool_calls: [{ name: 'refund', arguments: { id: 7, reason: 'It leaks' } }] }
const refund = { name: 'refund', arguments: { id: expect.any(Number), reason: expect.stringContaining('leaks') } }

test('met', async () => { await expect(result).toHaveCalledTools([refund]) })
test('differs', async () => { await expect(result).toHaveCalledTool('refund', { id: expect.any(String) }) })
test('forbidden', async () => { await expect(result).not.toHaveCalledTool('refund') })
test('unrecorded', async () => { await expect('Done.').not.toHaveCalledTool('refund') })
test('forgotten', () => { expect(result).toHaveCalledTool('refund') })
test('asymmetric', () => { expect({ result }).toEqual({ result: expect.toHaveCalledTool('refund') }) })

describeEvalSet('chat', {
  data: [{ request: 'I want a refund', follow_ups: ['Order 7'], expected_tool_calls: [refund] }],
  app: (_, { messages }) => (messages.length > 1 ? result : { response: 'Which order?', tool_calls: [] }),
  metrics: ['tool_call_correctness'],
  baseline: true,
})
`

inEachRunner((installation) => {
  test('the tool matchers have their guards, and a conversation reaches the reports', async () => {
    const project = new Project(installation, { 'agent.test.js': fixture })
    const { tests, results, output } = await project.run()
    const failure = (words: string) => ({ status: 'failed', message: expect.stringContaining(words) })

    expect(tests, output).toMatchObject({
      met: { status: 'passed' },
      differs: failure('id is 7, expected Any<String>'),
      forbidden: failure('1. refund({"id": 7, "reason": "It leaks"})'),
      unrecorded: failure('No calls were recorded'),
      forgotten: failure('was not awaited'),
      asymmetric: failure('cannot be used inside another matcher'),
    })
    expect(Object.entries(tests).find(([name]) => name.includes('I want a refund'))?.[1].status).toBe('passed')
    expect(results.find(({ set }) => set === 'chat')).toMatchObject({
      history: [{ content: 'I want a refund' }, { content: 'Which order?' }],
      request: 'Order 7',
      expected_tool_calls: [{ arguments: { id: 'Any<Number>', reason: 'StringContaining<"leaks">' } }],
    })
  })
})
