// Stands in for the agent's model, so that the example needs no key. It is no judge.
import { MockLanguageModelV3 } from 'ai/test'

type Prompt = Parameters<MockLanguageModelV3['doGenerate']>[0]['prompt']

const say = (text: string) => [{ type: 'text' as const, text }]
const call = (toolName: string, input: { id: number; reason?: string }) => ({
  type: 'tool-call' as const,
  toolCallId: `${toolName}-${input.id}`,
  toolName,
  input: JSON.stringify(input),
})

function reply(prompt: Prompt) {
  const asked = prompt
    .filter((message) => message.role === 'user')
    .map(({ content }) => content.map((part) => (part.type === 'text' ? part.text : '')).join(' '))
  const results = prompt
    .flatMap((message) => (message.role === 'tool' ? message.content : []))
    .filter((part) => part.type === 'tool-result')
  const ids =
    asked
      .findLast((text) => /\d/.test(text))
      ?.match(/\d+/g)
      ?.map(Number) ?? []
  const [id] = ids
  if (id === undefined) return say('What is the number of your order?')

  const last = results.at(-1)
  if (!last) return ids.map((each) => call('find_order', { id: each }))
  const reason = asked.find((text) => /refund/i.test(text))
  if (reason && last.toolName === 'find_order' && JSON.stringify(last.output).includes('delivered')) {
    return [call('refund', { id, reason })]
  }
  return say(results.map(({ output }) => ('value' in output ? output.value : '')).join(' '))
}

export const model = new MockLanguageModelV3({
  async doGenerate({ prompt }) {
    const content = reply(prompt)
    return {
      content,
      finishReason: { unified: content[0]?.type === 'text' ? 'stop' : 'tool-calls', raw: undefined },
      usage: {
        inputTokens: { total: undefined, noCache: undefined, cacheRead: undefined, cacheWrite: undefined },
        outputTokens: { total: undefined, text: undefined, reasoning: undefined },
      },
      warnings: [],
    }
  },
})
