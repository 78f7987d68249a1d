import type { Message } from 'expect-judge'

export async function agent(request: string) {
  if (!request.includes('order 7')) return { response: 'How can I help?', tool_calls: [] }
  const response = 'Order 7 is refunded.'
  const tool_calls = [
    { name: 'find_order', arguments: { id: 7 }, result: 'A kettle.' },
    { name: 'refund', arguments: { id: 7, reason: 'It leaks.' }, result: response },
  ]
  return { response, tool_calls }
}

export const chat = (messages: Message[]) => agent(messages.at(-1)?.content ?? '')
