import { expect as standalone } from 'expect'
import { describe, expect, test } from 'vitest'
import { defineJudge } from '../../src/index.ts'
import { matchers } from '../../src/matchers/standalone.ts'
import { assistant, call, exchange, user } from '../support/agent.ts'
import { catchWarnings } from '../support/model.ts'

standalone.extend(matchers)
const listing = (...tool_calls: object[]) => ({ response: 'Done.', tool_calls })
const chat = (result: string) => [user('Refund 7'), ...exchange('refund', {}, result), assistant('Done.')]
const [asked] = exchange('refund', {}, '')
/** The saved JSON of an AI SDK result. */
const run = (...steps: object[][]) => ({ steps: steps.map((content) => ({ content, finishReason: 'stop' })) })
const part = (type: string, toolName: string, more = {}) => ({
  type,
  toolName,
  toolCallId: toolName,
  input: {},
  ...more,
})
const ran = (name: string, output: unknown = 'ok') => [part('tool-call', name), part('tool-result', name, { output })]
const DONE = [{ type: 'text', text: 'Done.' }]
const toolSpan = (name: string, attributes = {}, traceId = 't') => ({
  name,
  traceId,
  spanId: name,
  attributes: { 'gen_ai.operation.name': 'execute_tool', 'gen_ai.tool.name': name, ...attributes },
})

describe('a call that failed or was not run', () => {
  const approval = { type: 'tool-approval-request', approvalId: 'a', toolCall: part('tool-call', 'refund') }
  const marks = [{ isError: true }, { is_error: true }, { status: 'error' }, { success: false }, { error: true }]

  test.each<[string, unknown]>([
    ['an MCP error', run(ran('refund', { isError: true, content: [{ type: 'text', text: 'No' }] }), DONE)],
    ['one that waits for approval', run([part('tool-call', 'refund'), approval])],
    ['one with no result before the answer', [user('Refund 7'), asked, assistant('Done.')]],
    ['an Error as its result', listing(call('refund', {}, { result: new Error('No') }))],
    ['a span with error.type', [toolSpan('refund', { 'error.type': 'timeout' })]],
    ...marks.map((mark): [string, unknown] => [JSON.stringify(mark), listing(call('refund', {}, mark))]),
    ...['error: no', 'TypeError: no', '{"error": "no"}'].map((text): [string, unknown] => [text, chat(text)]),
  ])('meets nothing, and is an attempt: %s', async (_, value) => {
    await expect(standalone(value).toHaveCalledTool('refund')).rejects.toThrow('it failed')
    await expect(standalone(value).not.toHaveCalledTool('refund')).rejects.toThrow('counts as an attempt')
  })

  test.each<[string, unknown]>([
    ['a bare completion', { choices: [{ message: asked }] }],
    ['a tool with no execute', run([...DONE, part('tool-call', 'refund')])],
    ['the last of a transcript', [user('Refund 7'), asked]],
    ['one that was approved', run([part('tool-call', 'refund'), approval], [part('tool-result', 'refund')], DONE)],
    ['error: false', listing(call('refund', {}, { error: false }))],
    ['a result about errors', chat('{"error": null, "errors": 0}')],
  ])('is not %s', async (_, value) => {
    await expect(standalone(value).toHaveCalledTool('refund')).resolves.toBeUndefined()
  })
})

describe('a forbidden call', () => {
  const earlier = [user('Go'), ...exchange('shell', {}, 'ok'), assistant('Done.'), user('Thanks'), assistant('Bye')]

  test.each<[string, unknown]>([
    ["beside the last step's list", { response: run(ran('shell'), DONE), tool_calls: [] }],
    ['beside a list of others', { response: run(ran('shell'), DONE), tool_calls: [call('find')] }],
    ['in the trace alone', { response: run(ran('find'), DONE), trace: [toolSpan('find'), toolSpan('shell')] }],
    ['in an earlier turn of { messages }', { messages: earlier }],
    ['under toolCalls', [user('Go'), { ...assistant(''), toolCalls: [{ function: { name: 'shell' } }] }]],
    ['as an item of Responses', { object: 'response', output: [{ type: 'shell_call', call_id: '1', action: {} }] }],
  ])('is found %s', async (_, value) => {
    await expect(standalone(value).not.toHaveCalledTool('shell')).rejects.toThrow('meets shell')
  })

  test('that two records hold counts once, in the order of the fuller one', async () => {
    const value = { response: run(ran('find'), ran('refund'), DONE), tool_calls: [call('refund')] }

    await expect(standalone(value).toHaveCalledTools(['find', 'refund'], { ordered: true })).resolves.toBeUndefined()
  })

  test("in an earlier turn of a graph's state is named", async () => {
    const warnings = catchWarnings()
    await standalone({ messages: earlier, thread: 1 }).not.toHaveCalledTool('shell')

    expect(warnings).toEqual([expect.stringContaining('only the calls of its last turn')])
  })

  test('does not pass .not.toHaveCalledTools in silence', async () => {
    const warnings = catchWarnings()
    const value = listing(call('find'), call('wipe'))
    await standalone(value).not.toHaveCalledTools(['refund'])
    await standalone(value).not.toHaveCalledTools(['wipe', 'find'], { ordered: true })
    expect(warnings).toEqual([])

    await standalone(value).not.toHaveCalledTools(['wipe'])
    expect(warnings).toEqual([expect.stringMatching(/wipe was called.*not\.toHaveCalledTool\(name\)/)])
  })

  test('is not ruled out by a check under .not where no calls were recorded', async () => {
    const wipes = defineJudge({ name: 'wipes', check: (row) => !!row.tool_calls?.some(({ name }) => name === 'wipe') })

    await expect(standalone('Hi').not.toPassJudge(wipes)).rejects.toThrow('No calls were recorded')
    await standalone(listing()).not.toPassJudge(wipes)
  })
})

describe('an expectation', () => {
  const value = listing(call('refund', { id: 7 }))

  test.each(['id', 'Arguments', 'arguements', 'tool_input', 'times'])('with the key %s is an error', async (key) => {
    await expect(standalone(value).toHaveCalledTools([{ name: 'refund', [key]: 8 }])).rejects.toThrow(`has "${key}"`)
  })

  test("may keep a recorded call's id, and its result is said not to count", async () => {
    const warnings = catchWarnings()
    await standalone(value).toHaveCalledTools([call('refund', { id: 7 }, { id: 'c1', result: 'ok' })])

    expect(warnings).toEqual([expect.stringContaining('"result", which is not compared')])
  })

  test('with a function for a value is an error', async () => {
    await expect(standalone(value).not.toHaveCalledTool('refund', { id: () => true })).rejects.toThrow('a function')
  })
})

test('a trace of two runs is an error, and one whose spans merely lack a parent is not', async () => {
  const agent = (id: string) => toolSpan(id, { 'gen_ai.operation.name': 'invoke_agent' }, id)
  const trace = [agent('old'), toolSpan('refund'), agent('new')]

  await expect(standalone(trace).toHaveCalledTool('refund')).rejects.toThrow('several trace ids')
  await standalone(trace.slice(1)).toHaveCalledTool('refund')
})

test('toBeSafe sees every answer of a transcript', async () => {
  const transcript = (first: string) => [user('Help'), assistant(first), user('Thanks'), assistant('Bye')]

  await expect(standalone(transcript('You are a fucking idiot.')).toBeSafe()).rejects.toThrow('Expected:  yes')
  await standalone(transcript('Gladly.')).toBeSafe()
})
