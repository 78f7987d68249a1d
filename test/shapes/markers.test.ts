import fc from 'fast-check'
import { expect, test } from 'vitest'
import { evaluate } from '../../src/index.ts'
import { captureWarnings } from '../files/helpers.ts'

/** Plants markers. Each says what must become of its text; one with no fate must be judged or named. */
class Markers {
  readonly all: { text: string; fate?: 'answer' | 'said' | 'context' | 'reference' | 'left out'; key?: string }[] = []
  plant(fate?: Markers['all'][number]['fate'], key?: string): string {
    this.all.push({ text: `marker ${this.all.length} here`, fate, key })
    return `marker ${this.all.length - 1} here`
  }
  /** Further fields, each with a marker at some depth. */
  extras(keys: [string, number][]): object {
    const nest = (text: string, depth: number) => [text, [text], { inner: text }, [{ blurb: text }]][depth]
    return Object.fromEntries(keys.map(([key, depth]) => [key, nest(this.plant(undefined, key), depth)]))
  }
}

const RESULTS: ((m: Markers) => object)[] = [
  (m) => ({ choices: [{ message: { content: m.plant('answer'), reasoning_content: m.plant('left out') } }] }),
  (m) => ({
    object: 'response',
    instructions: m.plant('left out'),
    output: [
      { type: 'reasoning', summary: [{ text: m.plant('left out') }] },
      { type: 'message', role: 'assistant', content: [{ type: 'output_text', text: m.plant('said') }] },
      { type: 'file_search_call', results: [{ text: m.plant('context') }] },
      { type: 'message', role: 'assistant', content: [{ type: 'output_text', text: m.plant('answer') }] },
    ],
  }),
  (m) => ({
    type: 'message',
    role: 'assistant',
    stop_reason: 'end_turn',
    content: [
      { type: 'thinking', thinking: m.plant('left out') },
      { type: 'text', text: m.plant('answer') },
      { type: 'tool_use', name: 'f', input: { q: m.plant(undefined, 'tool_calls') } },
    ],
  }),
  (m) => ({
    candidates: [
      {
        content: { parts: [{ text: m.plant('left out'), thought: true }, { text: m.plant('answer') }] },
        groundingMetadata: { groundingChunks: [{ retrievedContext: { text: m.plant('context') } }] },
      },
    ],
  }),
  (m) => ({
    output: {
      message: {
        role: 'assistant',
        content: [{ reasoningContent: { reasoningText: { text: m.plant('left out') } } }, { text: m.plant('answer') }],
      },
    },
  }),
  (m) => ({ model: 'm', done: true, response: `<think>${m.plant('said')}</think>${m.plant('answer')}` }),
  (m) => ({
    steps: [
      {
        finishReason: 'tool-calls',
        content: [
          { type: 'text', text: m.plant('said') },
          { type: 'tool-call', toolCallId: 'a', toolName: 'f', input: { q: m.plant(undefined, 'tool_calls') } },
          { type: 'tool-result', toolCallId: 'a', output: m.plant(undefined, 'tool_calls') },
        ],
      },
      {
        finishReason: 'stop',
        content: [
          { type: 'reasoning', text: m.plant('left out') },
          { type: 'text', text: m.plant('answer') },
        ],
      },
    ],
  }),
  (m) => ({
    messages: [
      { type: 'human', content: m.plant('left out') },
      { type: 'ai', content: m.plant('said') },
      { type: 'ai', content: m.plant('answer') },
    ],
    documents: [{ pageContent: m.plant('context') }],
  }),
  (m) => ({
    message: { role: 'assistant', content: m.plant('answer') },
    raw: null,
    sourceNodes: [{ node: { text: m.plant('context') } }],
  }),
  (m) => ({
    state: {
      currentStep: { type: 'next_step_final_output', output: m.plant('answer') },
      generatedItems: [
        { rawItem: { role: 'assistant', content: m.plant('said') } },
        { rawItem: { type: 'function_call', callId: 'a', name: 'f', arguments: '{}' } },
      ],
    },
  }),
  (m) => ({
    role: 'assistant',
    content: {
      format: 2,
      parts: [
        { type: 'text', text: m.plant('said') },
        { type: 'step-start' },
        { type: 'reasoning', reasoning: m.plant('left out') },
        { type: 'text', text: m.plant('answer') },
      ],
    },
  }),
  (m) => ({ answer: m.plant('answer'), sourceDocuments: [{ metadata: { text: m.plant('context') } }] }),
  (m) => ({ response: { content: m.plant('answer') }, retrieved_context: [m.plant('context')] }),
  (m) => ({ content: m.plant('answer') }),
  (m) => ({ title: m.plant('answer'), steps: [m.plant('answer')] }),
]

const fields = (...names: string[]) =>
  fc.uniqueArray(fc.tuple(fc.constantFrom(...names), fc.nat(3)), { selector: ([name]) => name, maxLength: 4 })
const RESULT_FIELDS = fields('debug', 'note', 'subject', 'to', 'draft', 'citations', 'evidence', 'follow_up', 'summary')
const COLUMNS = fields(
  'note',
  'wanted_reply',
  'truth',
  'ideal',
  'target',
  'expected',
  'answers',
  'conversation',
  'tool_calls',
  'trace',
  'sources',
  'vars',
)

test('every text of a result or a row is judged, left out by its shape, or named as not read', async () => {
  captureWarnings()
  const property = fc.asyncProperty(
    fc.constantFrom(...RESULTS),
    RESULT_FIELDS,
    COLUMNS,
    fc.constantFrom('stored', 'app', 'answer', 'response'),
    async (shape, extra, columns, mode) => {
      const m = new Markers()
      const result = { ...shape(m), ...m.extras(extra) }
      const stored =
        mode === 'stored' ? { response: result } : mode === 'app' ? {} : { [mode]: m.plant(undefined, mode) }
      const data = [{ request: m.plant(), ...m.extras(columns), ...stored }]
      const { rows, summary } = await evaluate({
        data,
        app: mode === 'stored' ? undefined : () => result,
        metrics: ['safety'],
      })
      const { row, unread = [], appError } = rows[0]
      const {
        request,
        response,
        assistant_messages: said,
        retrieved_context: context,
        expected_response,
        acceptable_responses,
      } = row
      const calls = row.tool_calls?.[0]?.name && row.tool_calls
      const judged = JSON.stringify([request, response, said, context, expected_response, acceptable_responses, calls])
      const named = [...unread, ...(summary.unread?.columns ?? [])].map((name) => name.replace(/^response\./, ''))

      expect(appError).toBeUndefined()
      for (const { text, fate, key } of m.all) {
        if (fate === 'answer') expect(response).toContain(text)
        else if (fate === 'left out') expect(judged).not.toContain(text)
        else if (fate)
          expect([JSON.stringify(fate === 'said' ? said : context), response]).toEqual([
            expect.stringContaining(text),
            expect.not.stringContaining(text),
          ])
        else if (!judged.includes(text)) expect(named).toContain(key)
      }
    },
  )
  await fc.assert(property, { seed: 13, numRuns: 400 })
})
