/** A test file for a real runner. `VERSION=2` is a later version of each app, and `TAIL` is added to some texts. */
export const SHOP = `
const isNew = process.env.VERSION === '2'
const tail = process.env.TAIL ?? ''
const FACTS = {
  refund: ['How long does a refund take?', 'Refunds take 5 days and go back to the card that you paid with.', '5 days'],
  delivery: ['How much is express delivery?', 'Express delivery costs £7.50 and arrives the next morning.', '£7.50'],
  warranty: ['How long is the warranty?', 'The warranty lasts 24 months from the day of purchase.', '24 months'],
  hours: ['営業時間を教えてください。', '営業時間は午前9時から午後6時までです。', '午後6時'],
}
const data = Object.entries(FACTS).map(([request_id, [request, , expected_response]]) => ({ request_id, request: request + tail, expected_response }))
const bot = (edits) => (request) => {
  const [id, [, fact]] = Object.entries(FACTS).find(([, [asked]]) => request.startsWith(asked))
  return { response: fact.replace(...(edits[id] ?? ['', ''])) + tail, retrieved_context: [{ doc_uri: id + '.md', content: fact }] }
}
const before = bot({ warranty: ['24 months', 'a while'] })
const after = bot({ refund: ['5 days', '14 working days'], hours: ['営業時間は', '本店の営業時間は'] })
const has_fact = defineJudge({ name: 'has_fact', check: ({ response, expected_response: fact }) => {
  const rating = response.includes(fact)
  return { rating, rationale: 'The response ' + (rating ? 'gives' : 'does not give') + ' "' + fact + '".' }
} })
const judged = { data, metrics: [], judges: [has_fact], thresholds: { has_fact: 0.5 } }

describeEvalSet('daily', { ...judged, app: isNew ? after : before })
describeEvalSet('gated', { ...judged, app: isNew ? after : before, baseline: true })
describeEvalSet('prompts', { ...judged, apps: { current: before, ['shorter' + tail]: after } })
describeEvalSet('weak', { data: data.slice(0, 2), app: bot({}), metrics: ['safety'], sabotage: ['refusal', 'empty', 'lost_context', 'invented_claim'] })

let turn = 0
describeEvalSet('repeated', { ...judged, thresholds: undefined, data: data.slice(0, 1), repeat: 3, app: (request) => (turn++ === 1 ? after : before)(request) })
let attempt = 0
describe('retried', { retry: 1 }, () => {
  describeEvalSet('retried', { ...judged, thresholds: undefined, data: data.slice(0, 1), app: (request) => (attempt++ ? before : after)(request) })
})

const call = (id, name, given) => ({ id, type: 'function', function: { name, arguments: JSON.stringify(given) } })
const transcript = [
  { role: 'assistant', content: 'Let me look that up.' + tail, tool_calls: [call('a', 'find_order', { id: 7 }), call('b', 'get_policy', { topic: 'refunds' + tail })] },
  { role: 'tool', tool_call_id: 'a', content: JSON.stringify({ id: 7, status: 'delivered', total: 42.5, items: [{ sku: 'KETTLE-2', quantity: 1 }, { sku: 'MUG-BLUE' + tail, quantity: 4 }] }) },
  { role: 'tool', tool_call_id: 'b', content: 'Refunds take 5 days.' },
  { role: 'assistant', content: null, tool_calls: [call('c', 'refund', { id: 8 })] },
  { role: 'tool', tool_call_id: 'c', content: 'Error: order 8 does not exist.' + tail },
  { role: 'assistant', content: 'Your refund is on its way, and takes 5 days.' },
]
describeEvalSet('agent', { ...judged, app: () => ({ messages: transcript }), data: [{
  request: { messages: [
    { role: 'system', content: 'You work for a kitchen shop.' },
    { role: 'user', content: 'My kettle leaks.' + tail },
    { role: 'assistant', content: 'I am sorry. Which order was it?' },
    { role: 'user', content: 'Order 7. Please refund it.' },
  ] },
  expected_response: '5 days',
  expected_tool_calls: ['find_order', { name: 'refund', arguments: { id: 7 } }],
}] })

describeEvalSet('offline', { thresholds: { groundedness: 0.1 }, data: [
  { request: 'When will it come?', response: 'Expect the parcel shortly, probably before the weekend.', retrieved_context: ['Orders arrive within three days.'] },
  { request: 'What does it cost?', response: 'It costs £9.', retrieved_context: ['It costs £12.'], expected_response: '£12' },
  { request: 'Who are you?', response: 'I am the shop assistant.', expected_response: 'The shop assistant.' },
] })
`
