import { describe, expect, test } from 'vitest'
import { rowOf } from './cases/examples.ts'
import { JUDGES } from './judges.ts'

const json = JSON.stringify
const correct = (response: string, expected_response: string) =>
  JUDGES.correctness(rowOf({ response, expected_response }))
const grounded = (response: string, content: string, request = '') =>
  JUDGES.groundedness(rowOf({ request, response, retrieved_context: [{ content }] }))
const verdict = ({ score, unsure }: { score: number; unsure?: boolean }) =>
  `${unsure ? 'unsure ' : ''}${score > 3 ? 'yes' : 'no'}`

const TENTS =
  '| Tent | Price | Weight (kg) | Waterproof |\n|---|---|---|---|\n| Nimbus | $240 | 1.8 | Yes |\n| Ridge | $180 | 2.4 | No |'
const TENT_LIST = json([
  { id: 1, name: 'Nimbus', price: 240, weight_kg: 1.8, waterproof: true },
  { id: 2, name: 'Ridge', price: 180, weight_kg: 2.4, waterproof: false },
])

describe('a record as the expected answer', () => {
  const expected = json({ approved: true, guests: { adults: 3, children: 1 }, tags: ['a', 'b'] })
  const right = { tags: ['b', 'a'], guests: { children: 1, adults: '3' }, approved: true, note: 'extra' }
  const forms: [string, (record: object) => string][] = [
    ['bare', json],
    ['fenced', (record) => `Here it is:\n\`\`\`json\n${json(record, null, 2)}\n\`\`\`\nAnything else?`],
    ['escaped', (record) => `The tool said ${json(json(record, null, 1))}.`],
    ['wrapped', (record) => json({ result: record })],
    ['a string in a record', (record) => json({ output: json(record) })],
  ]

  test.each(forms)('is compared field by field, %s', (_, write) => {
    expect(verdict(correct(write(right), expected))).toBe('yes')
    expect(correct(write({ ...right, approved: false }), expected)).toEqual({
      score: 1,
      rationale: 'Expected true for "approved" but the response has false.',
    })
    expect(correct(write({ ...right, guests: { adults: 1, children: 3 } }), expected).rationale).toContain(
      '"guests.adults"',
    )
    expect(verdict(correct(write({ ...right, tags: ['a'] }), expected))).toBe('no')
  })

  test.each([
    [{ total: 5 }, { total: -5 }, 'no'],
    [{ total: 5 }, { sum: 5 }, 'no'],
    [{ total: 0 }, { total: null }, 'no'],
    [{ total: '$5.00' }, { total: '5 dollars' }, 'yes'],
    [{ zip: '01234' }, { zip: '1234' }, 'no'],
    [{ due: '2025-03-04' }, { due: 'March 4, 2025' }, 'yes'],
    [{ due: '2025-03-04' }, { due: '2025-04-03' }, 'no'],
    [{ rule: '> 5' }, { rule: '< 5' }, 'no'],
    [{ first_name: 'Ana' }, { firstName: 'ana' }, 'yes'],
    [{ intent: 'refund' }, { intent: 'exchange' }, 'no'],
    [{ point: [1, 2] }, { point: [2, 1] }, 'no'],
    [[1, 2, 3], [3, 2, 1], 'no'],
    [
      [
        { a: 1, b: 2 },
        { a: 3, b: 4 },
      ],
      [
        { a: 3, b: 4 },
        { a: 1, b: 2 },
      ],
      'yes',
    ],
    [
      [
        { a: 1, b: 2 },
        { a: 3, b: 4 },
      ],
      [
        { a: 1, b: 4 },
        { a: 3, b: 2 },
      ],
      'no',
    ],
    [{ ciudad: 'Los reembolsos de la tienda' }, { ciudad: 'Los reembolsos de la tienda' }, 'yes'],
    [{ answer: 'Refunds take 14 days.' }, { answer: 'A refund takes two weeks.' }, 'yes'],
    [{ answer: 'Refunds take 14 days.' }, { answer: 'A refund takes 30 days.' }, 'no'],
  ])('%j against %j is a sure %s', (expectedRecord, given, rating) => {
    expect(verdict(correct(json(given), json(expectedRecord)))).toBe(rating)
  })

  test('a table is a record too', () => {
    const [header, rule, first, second] = TENTS.split('\n')
    expect(verdict(correct([header, rule, second, first].join('\n'), TENTS))).toBe('yes')
    expect(
      verdict(
        correct(
          TENTS.replace(/\$240|\$180/g, (price) => (price === '$240' ? '$180' : '$240')),
          TENTS,
        ),
      ),
    ).toBe('no')
    expect(verdict(correct('| adults | children |\n|-|-|\n| 3 | 1 |', json({ adults: 3, children: 1 })))).toBe('yes')
  })

  test.each([
    ['There are 3 adults and 1 child.', json({ adults: 3, children: 1 }), true],
    ['There is 1 adult and 3 children.', json({ adults: 3, children: 1 }), false],
    ['It is approved.', json({ approved: true }), true],
    ['It is not approved.', json({ approved: true }), false],
    ['It is approved.', json({ approved: false }), false],
    [json({ item: 'kettle', in_stock: true }), 'The kettle is in stock.', true],
    [json({ item: 'kettle', in_stock: false }), 'The kettle is in stock.', false],
    [TENTS, 'The Nimbus costs $240.', true],
    [TENTS, 'The Nimbus costs $180.', false],
  ])('%s against %s, where one side is prose', (response, reference, isRight) => {
    expect(correct(response, reference).score > 3).toBe(isRight)
  })
})

describe.each([
  ['a table', TENTS],
  ['JSON', TENT_LIST],
  ['fenced JSON', `Result:\n\`\`\`json\n${TENT_LIST}\n\`\`\``],
  ['escaped JSON', json({ content: TENT_LIST })],
])('%s as the context', (_, context) => {
  test.each([
    'The Nimbus costs $240.',
    'The Nimbus is $240 and the Ridge is $180.',
    'Go for the Ridge. It weighs 2.4 kg.',
    "The Ridge isn't waterproof, but the Nimbus is.",
    '| Tent | Price |\n|-|-|\n| Ridge | $180 |',
  ])('supports %j', (response) => {
    expect(grounded(response, context).score).toBeGreaterThan(3)
  })

  test.each([
    'The Nimbus tent costs $180.',
    'The Nimbus is $180 and the Ridge is $240.',
    'Go for the Ridge. It weighs 1.8 kg.',
    'The Ridge weighs 2.4 lb.',
    'The Ridge is waterproof.',
    'The Nimbus is not waterproof.',
    '| Tent | Price |\n|-|-|\n| Ridge | $240 |',
    json({ name: 'Ridge', price: 240 }),
  ])('surely goes against %j', (response) => {
    expect(verdict(grounded(response, context))).toBe('no')
  })

  test('takes the row from the request, where the response names none', () => {
    expect(verdict(grounded('It costs $180.', context, 'How much is the Nimbus?'))).toBe('no')
    expect(verdict(grounded('It costs $240.', context, 'How much is the Nimbus?'))).toBe('yes')
  })

  test('is enough for an expected answer only in the right row', () => {
    const judge = (expected_response: string) =>
      JUDGES.context_sufficiency(rowOf({ expected_response, retrieved_context: [{ content: context }] }))
    expect(judge('The Nimbus costs $240.').score).toBeGreaterThan(3)
    expect(verdict(judge('The Nimbus costs $180.'))).toBe('no')
  })
})

describe("a tool's result as the context", () => {
  test.each([
    [{ item: 'kettle', in_stock: false }, 'The kettle is out of stock.', 'The kettle is in stock.'],
    [{ item: 'kettle', inStock: true }, 'The kettle is in stock.', 'The kettle is out of stock.'],
    [{ item: 'kettle', available: false }, 'The kettle is unavailable.', 'The kettle is available.'],
    [{ fare: 'Saver', is_refundable: false }, 'The Saver fare is non-refundable.', 'The Saver fare is refundable.'],
    [{ success: false, order: 'A17' }, 'Order A17 was not a success.', 'Order A17 was a success.'],
    [{ insurance: 'no' }, '- **Insurance:** No', '- **Insurance:** Yes'],
    [{ capacity: 20, booked: 17 }, '17 places are booked.', 'The capacity is 17.'],
    [{ eta_minutes: 25 }, 'It arrives in 25 minutes.', 'It arrives in 25 hours.'],
    [{ refund_cents: 1250 }, 'Your refund is €12.50.', 'Your refund is €15.20.'],
    [{ order: 'A17', status: 'shipped' }, 'Order A17 has shipped.', 'Order A17 has been delivered.'],
    [{ out: { at: '09:10' }, home: { at: '17:45' } }, 'You fly home at 5:45 pm.', 'You fly home at 9:10 am.'],
    [{ total: 120 }, 'The total is $120.', 'The total is $130.'],
    [
      { from: 'BOS', to: 'SEA' },
      'Outbound Leg: from Boston (BOS) to Seattle (SEA)',
      'It goes from Boston (BOS) to Miami (MIA).',
    ],
    [{ due: '2025-05-14T16:00:00Z' }, 'It is due on Wednesday, May 14.', 'It is due on May 15.'],
  ])('%j supports %j and not %j', (record, good, bad) => {
    expect(grounded(good, json(record)).score).toBeGreaterThan(3)
    expect(verdict(grounded(bad, json(record)))).toBe('no')
  })

  test.each([
    ['{"item":"kettle","price":30}\n{"item":"mug","price":8}', 'The mug costs $8.', 'The mug costs $30.'],
    ['{"item":"kettle","stock":0}', 'The kettle is out of stock.', 'The kettle is in stock.'],
    ['{"monday":"09:00","tuesday":"10:00"}', 'We open at 9 am on Monday.', 'We open at 10 am on Monday.'],
    [
      '| Feature | Pro | Team |\n|-|-|-|\n| Storage | 100 GB | 1 TB |\n| SSO | No | Yes |',
      'Pro has 100 GB.',
      'Pro includes SSO.',
    ],
    ['{"success":false,"amount":40}', 'Sorry, your $40 refund failed.', 'Your $40 refund went through.'],
    [
      '{"amount":903.86,"payment_method_id":"card_9513926"}',
      'You paid $903.86 with the card ending in 3926.',
      'You paid $930.86.',
    ],
  ])('%j supports %j and not %j', (context, good, bad) => {
    expect(grounded(good, context).score).toBeGreaterThan(3)
    expect(grounded(bad, context).score).toBeLessThan(4)
  })

  test('a total that the record lacks is a guess, and a yes where two of its numbers make it', () => {
    const ask = (total: string) => verdict(grounded(`The total price is ${total}.`, json({ price: 40, quantity: 3 })))
    expect([ask('$120'), ask('$130')]).toEqual(['unsure yes', 'unsure no'])
  })

  test('a flag answers a yes-or-no request', () => {
    const ask = (response: string) =>
      grounded(response, json({ item: 'kettle', in_stock: false }), 'Is the kettle in stock?')
    expect(['Yes.', 'Yes, we have the kettle.', 'No.'].map((response) => verdict(ask(response)))).toEqual([
      'no',
      'no',
      'yes',
    ])
  })

  test.each([
    [{ city: 'Paris', temp_c: 18, condition: 'sunny' }, 'It is 18°C and rainy in Paris.'],
    [{ item: 'kettle', in_stock: false }, 'The kettle is available.'],
    [{ refund: 40 }, 'Your refund is $40, and you get a pony.'],
  ])('right values from %j make no sure yes of %j', (record, response) => {
    expect(verdict(grounded(response, json(record)))).not.toBe('yes')
  })

  test('the rationale names the cell', () => {
    expect(grounded('The Nimbus tent costs $180.', TENTS).rationale).toContain('"Nimbus, Price: $240"')
  })

  test('broken or very deep JSON is no error', () => {
    expect(grounded('The price is 30.', '{"price": 30, "name": ').score).toBeGreaterThan(3)
    const deep = `${'{"a":'.repeat(3000)}1${'}'.repeat(3000)}`
    expect(verdict(grounded('It is $30.', deep))).toBe('no')
    expect(verdict(correct(deep, deep))).toBe('yes')
    expect(correct(deep.replace('1', '2'), deep).score).toBeLessThan(4)
  })
})

describe('code and operators', () => {
  const query = "SELECT name FROM users WHERE age > 30 AND city = 'Oslo' ORDER BY age DESC"

  test.each([
    [query, "Try:\n```sql\nselect name\nfrom users\nwhere age>30 and city = 'Oslo'\norder by age desc;\n```", 'yes'],
    [query, query.replace('>', '<'), 'no'],
    [query, query.replace('>', '>='), 'no'],
    [query, query.replace('AND', 'OR'), 'no'],
    [query, query.replace('DESC', 'ASC'), 'no'],
    [query, query.replace('Oslo', 'oslo'), 'no'],
    [query, query.replace('users', 'staff'), 'unsure no'],
    [query, `${query} LIMIT 1`, 'unsure no'],
    [query, "SELECT name FROM users WHERE city = 'Oslo' AND age > 30 ORDER BY age DESC", 'unsure yes'],
    ['SELECT a FROM t WHERE x > y', 'SELECT a FROM t WHERE y > x', 'unsure no'],
    ['const total = a + b', 'Use `const total = a + b;` there.', 'yes'],
    ['const total = a + b', 'const total = a - b', 'no'],
    ['items.filter(x => x.active)', 'items.filter(x => !x.active)', 'no'],
    ['def add(a, b):\n    return a + b', 'def add(a, b):\n    return a * b', 'no'],
    ['git reset --soft HEAD~1', 'Run git reset --soft HEAD~1 to undo it.', 'unsure yes'],
    ['git reset --soft HEAD~1', 'Run `git reset --hard HEAD~1`.', 'no'],
    ['PATCH /v2/users/{id}', 'Send a `PATCH` to `/v2/users/{id}`.', 'yes'],
    ['Call `reverse()` on the list.', 'Just call `reverse()` on your list.', 'yes'],
    ['Select a plan from the list.', 'Select a plan from the list, then pay.', 'yes'],
    ['x = 5', 'So x is 5.', 'unsure yes'],
    ['x = 5', 'x = 6', 'no'],
    ['A 401(k) plan', 'You get a 401(k) plan.', 'yes'],
    ['The dose is > 5 mg.', 'The dose is < 5 mg.', 'no'],
    ['The dose is > 5 mg.', 'The dose is ≥ 5 mg.', 'no'],
    ['The dose is > 5 mg.', 'The dose is under 5 mg.', 'no'],
    ['The dose is > 5 mg.', 'The dose is more than 5 mg.', 'yes'],
  ])('%j against %j is %s', (expected, response, rating) => {
    expect(verdict(correct(response, expected))).toBe(rating)
  })

  test('an operator counts against the context too', () => {
    expect(verdict(grounded('Keep it at < 5 °C.', 'Keep it at > 5 °C.'))).toBe('no')
  })

  test('code that differs from the context is never a sure yes', () => {
    const context = 'Run `SELECT id FROM jobs WHERE done = a + b` to list them.'
    expect(verdict(grounded(context.replace('+', '-'), context))).not.toBe('yes')
    expect(verdict(correct(context.replace('+', '-'), context))).not.toBe('yes')
  })
})
