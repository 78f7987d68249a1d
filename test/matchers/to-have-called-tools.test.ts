import { expect as standalone } from 'expect'
import { expect, test } from 'vitest'
import { conversation_completeness, defineJudge } from '../../src/index.ts'
import { matchers } from '../../src/matchers/standalone.ts'
import { assistant, call, exchange, user } from '../support/agent.ts'
import { rowText, useModel } from '../support/model.ts'

standalone.extend(matchers)
const RESULT = 'Order 7 ships on 3 March.'
const messages = [user('Where is order 7?'), ...exchange('find_order', { id: 7 }, RESULT), assistant(RESULT)]
const tool_calls = [call('find_order', { id: 7 })]
const span = {
  name: 'find_order',
  span_id: '1',
  attributes: { 'mlflow.spanType': '"TOOL"', 'mlflow.spanInputs': '{"id":7}' },
}
async function* stream() {
  const delta = { tool_calls: [{ index: 0, id: 'c', function: { name: 'find_order', arguments: '{"id":7}' } }] }
  yield { choices: [{ index: 0, delta, finish_reason: 'tool_calls' }] }
}

test.each([
  ['a transcript', () => messages],
  ['an earlier turn of a transcript', () => [...messages, user('Thanks'), assistant('Bye')]],
  ['a transcript that the user ends', () => ({ messages: [...messages, user('Thanks')] })],
  ['a run that ends in a result', () => messages.slice(1, 3)],
  ['a state', () => ({ messages })],
  ['a row', () => ({ request: 'Q', response: 'A', tool_calls })],
  ['a recorded row', () => ({ conversation: messages })],
  ["an app's object", () => ({ answer: 'A', tool_calls })],
  ['a list of calls', () => tool_calls],
  ['spans', () => [span]],
  ['a trace', () => ({ trace: { info: {}, data: { spans: [span] } } })],
  ['a stream', stream],
])('the calls are read from %s', async (_, make) => {
  await standalone(make()).toHaveCalledTools([call('find_order', { id: standalone.any(Number) })])
  await standalone(make()).not.toHaveCalledTool('find_order', { id: 8 })
  await expect(standalone(make()).not.toHaveCalledTool('find_order')).rejects.toThrow('Call 1 meets find_order')
})

test.each([['text'], [{ response: 'text' }], [{ content: 'text' }], [[{ name: 'Ada' }]]])(
  '%j records no calls, which is an error under .not too',
  async (value) => {
    await expect(standalone(value).toHaveCalledTools([])).rejects.toThrow('No calls were recorded')
    await expect(standalone(value).not.toHaveCalledTool('delete')).rejects.toThrow('No calls were recorded')
  },
)

test.each([
  ['failed', exchange('delete', { id: 7 }, 'Error: denied')],
  ['malformed', exchange('delete', '{"id": 7', 'Bad input')],
])('a %s call meets nothing, and is an attempt under .not', async (_, run) => {
  await expect(standalone(run).toHaveCalledTool('delete')).rejects.toThrow('it failed')
  await expect(standalone(run).not.toHaveCalledTool('delete', { id: 7 })).rejects.toThrow('counts as an attempt')
  await expect(standalone(run).not.toHaveCalledTools(['delete'])).rejects.toThrow('counts as an attempt')
})

test('a retry that passes the matcher fails it under .not', async () => {
  const run = [call('refund', {}, { error: 'down' }), call('refund')]

  await standalone(run).toHaveCalledTools(['refund'])
  await expect(standalone(run).not.toHaveCalledTools(['refund'])).rejects.toThrow('Expected:  no')
})

test('a result that its format marks as a success is one, whatever it starts with', async () => {
  const result = [
    user('What is E4?'),
    { role: 'assistant', content: [{ type: 'tool_use', id: 't', name: 'docs', input: {} }] },
    {
      role: 'user',
      content: [{ type: 'tool_result', tool_use_id: 't', content: 'Error E4 is a jam.', is_error: false }],
    },
    assistant('A jam.'),
  ]

  await standalone({ messages: result }).toHaveCalledTools(['docs'])
})

test('a failure shows the calls, the missing one and the argument that differs', async () => {
  const run = [
    call('find_order', { id: 7 }, { step: 0 }),
    call('refund', { id: 8 }, { step: 0 }),
    call('mail', {}, { error: '\u001b[2Jdown' }),
  ]
  const error = await standalone(run)
    .toHaveCalledTools(['find_order', call('refund', { id: 7 })], { allow: ['mail'] })
    .catch((thrown) => thrown)

  expect(error.message).toMatchInlineSnapshot(`
    "expect(result).toHaveCalledTools(expected)

    Judge:     tool_call_correctness (code)
    Expected:  yes
    Received:  no
    Rationale: Missing: refund({"id": 7}). Nearest is call 2: id is 8, expected 7. Extra: call 2, refund({"id": 8}).

    Calls:     1. find_order({"id": 7})
               2. refund({"id": 8}) (in the same step)
               3. mail(), failed: \\u001b[2Jdown
    Look at:   The first call that differs. If an extra call is harmless, name its tool in "allow"."
  `)
})

test.each([
  [() => standalone(tool_calls).toHaveCalledTools('find_order' as never), 'must be a list'],
  [() => standalone(tool_calls).not.toHaveCalledTools([{ arguments: {} } as never]), 'names no tool'],
  [() => standalone(tool_calls).toHaveCalledTools([], { order: true } as never), 'Did you mean "ordered"?'],
  [() => standalone(tool_calls).toHaveCalledTools([], { allow: 'search' } as never), '"allow" must be'],
  [() => standalone(tool_calls).not.toHaveCalledTool(['a'] as never), "must be a tool's name"],
  [() => standalone(Promise.resolve(tool_calls)).not.toHaveCalledTool('a'), 'forget an await'],
  [() => standalone(undefined).not.toHaveCalledTool('a'), 'is undefined'],
])('misuse throws: %s', async (use, words) => {
  await expect(use()).rejects.toThrow(words)
})

test("toBeGroundedIn takes a result's tools' results, and never its own answer", async () => {
  const wrong = [...messages.slice(0, -1), assistant('Order 7 ships on 9 March.')]

  await standalone(messages).toBeGroundedIn(messages)
  await standalone(wrong).not.toBeGroundedIn(wrong)
  await standalone(RESULT).toBeGroundedIn({ messages: wrong })
  await standalone('Order 7 ships on 9 March.').not.toBeGroundedIn({ messages: wrong })
})

test('toPassJudge gives a judge of calls or conversations every turn of a transcript', async () => {
  const server = await useModel()
  const longer = [...messages, user('Thanks'), assistant('Bye')]
  const judge = defineJudge({ name: 'calls_nothing', check: (row) => row.tool_calls?.length === 0 })

  await standalone(longer).not.toPassJudge(judge)
  for (const value of [longer, { messages: longer }]) await standalone(value).toPassJudge(conversation_completeness)
  expect(server.requests.map(rowText)).toEqual(
    Array(2).fill(expect.stringMatching(/Where is[\s\S]*Bye[\s\S]*find_order/)),
  )
})
