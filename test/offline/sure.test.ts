// Each kind of evidence in a short answer to a customer, beside the look-alikes that are no such evidence.
import { describe, expect, test } from 'vitest'
import { rowOf } from './cases/examples.ts'
import { JUDGES } from './judges.ts'

const verdict = ({ score, unsure }: { score: number; unsure?: boolean }) =>
  unsure ? 'unsure' : score > 3 ? 'yes' : 'no'

describe('groundedness', () => {
  const grounded = (request: string, response: string, content: string) =>
    verdict(JUDGES.groundedness(rowOf({ request, response, retrieved_context: [{ content }] })))
  const hire = 'Kayaks and canoes can be hired at the jetty. Paddleboards cannot be hired.'
  const sauna = 'The sauna is open to Gold members only.'
  const points = 'Loyalty points expire after 12 months.'
  const wait = 'Standard repairs take 5 days. Express repairs take 2 days.'
  const corkage = 'Corkage is charged at £10 per bottle.'

  test.each([
    ['What can I hire?', 'You can hire kayaks, canoes and paddleboards. Ask if you need help choosing a size.', hire],
    ['Can I use the sauna?', 'Yes, the sauna is open to everyone.', sauna],
    ['What do I get?', 'Your ticket comes with a drink and a free XL shirt.', 'Tickets include a drink.'],
    [
      'How long are my goods covered?',
      'Your battery is guaranteed for 8 years, and the frame for 2.',
      'The frame is guaranteed for 8 years and the battery for 2 years.',
    ],
  ])('to %j, %j is a sure no', (request, response, context) => {
    expect(grounded(request, response, context)).toBe('no')
  })

  test.each([
    ['What do I need?', 'You can bring a mat and towel.', 'Guests may bring a mat. Towels are not provided.'],
    ['Can we all come?', 'Adults and children are welcome.', 'Adults are welcome at £5. Children are not charged.'],
    [
      'What can I take?',
      'You can take a camera. Leave your tripod and drone at home.',
      'Cameras are allowed. Drones are not allowed.',
    ],
    ['Can I use the sauna?', 'Yes, anyone with Gold membership can use the sauna.', sauna],
    ['Can I use the sauna?', 'All Gold members can use the sauna.', sauna],
    ['Can I join?', 'Anyone can join our club.', 'The club is open to the public. Only members may vote at the club.'],
    [
      'Can I join?',
      'Anyone can join, and it takes 5 minutes.',
      'Joining is open to the public and takes only 5 minutes.',
    ],
    ['Can I ride?', 'Yes, everyone can ride the tram.', 'The public may ride the tram, which only runs in summer.'],
    ['Can I save up my points?', "Your points won't expire for 12 months.", points],
    ['Will I pay now?', "You won't be charged yet.", 'Cards are charged when the order ships.'],
    ['Do I pay for delivery?', "There's no delivery charge.", 'The delivery charge is £0.'],
    ['Is there a fee for members?', "As a member, you don't pay a fee.", 'Members go free. Guests pay a fee of £5.'],
    [
      'Can I return it?',
      'You can return shoes and sale items.',
      'Shoes may be returned. Sale items cannot be exchanged.',
    ],
  ])('to %j, %j is no sure no', (request, response, context) => {
    expect(grounded(request, response, context)).not.toBe('no')
  })

  test('a closing wish claims nothing, but an offer does', () => {
    const plan = '{"plan":"Warm Home","monthly_price_usd":12}'
    expect(grounded('What do I pay?', 'Your Warm Home plan is $12 monthly. Sleep snugly!', plan)).toBe('yes')
    expect(grounded('What do I pay?', 'Your Warm Home plan is $12 monthly. Have a free scarf!', plan)).toBe('no')
  })

  test.each([
    ['How long will my repair take?', "You'll wait about 2 days for a standard repair.", wait],
    ['How much do I pay for corkage?', "You'll pay £10 per person.", corkage],
    ['How much do I pay for corkage?', "You'll pay £10 each month.", corkage],
    ['How much do I pay for corkage?', "You'll pay £10 a bottle, with glasses and olives thrown in.", corkage],
    ['How much do my children pay?', 'Your children pay £18 to get in.', 'Adults pay £18.'],
    ['When do I pay?', 'You pay 7 days after you arrive.', 'Guests pay 7 days before arrival.'],
    ['How much can I withdraw?', 'You can withdraw at least $300 a day.', 'Customers can withdraw up to $300 a day.'],
    [
      'How long do I have?',
      'You have 30 days from delivery to return it.',
      'Items can be returned within 30 days of purchase.',
    ],
  ])('to %j, %j is no sure yes', (request, response, context) => {
    expect(grounded(request, response, context)).not.toBe('yes')
  })
})

describe('correctness', () => {
  const correct = (request: string, response: string, expected_response: string) =>
    verdict(JUDGES.correctness(rowOf({ request, response, expected_response })))

  test.each([
    ['Who delivers?', 'Your parcel comes with Royal Mail.', 'Northway', 'no'],
    ['Who delivers?', 'Your parcel comes with the Postal Service.', 'USPS', 'unsure'],
    ['Where is it made?', 'It is made in Holland.', 'The Netherlands', 'unsure'],
    ['Who signs it?', 'Thanks for asking! We value your loyalty.', 'The site manager.', 'no'],
    ['Is it heated?', 'Afraid not.', 'Yes, all year.', 'no'],
    ['Is it heated?', "Sure, I can check. It isn't, sadly.", 'No, it is cold.', 'unsure'],
    ['Do I need a permit?', "You don't. Just show your ticket at the gate.", 'No, a ticket is enough.', 'yes'],
    ['Do I need a permit?', "You don't. Just give your name at the gate.", 'No, a ticket is enough.', 'unsure'],
    ['Can I get a copy?', 'Yes, we send a copy by post.', 'Yes, we send it by courier.', 'unsure'],
    ['Can I get a refund?', 'Yes, used items are refunded.', 'Yes, if the item is sealed.', 'unsure'],
    ['What does the sauna cost?', 'A sauna session sets you back £12.', 'A session is priced at £12.', 'yes'],
    ['What is the allowance?', 'You get 23 kg in the cabin.', '23 kg in the hold', 'unsure'],
    ['What is the fee?', 'It is £12 per person.', '£12 per booking', 'unsure'],
  ])('to %j, %j against %j is %s', (request, response, expected, rating) => {
    expect(correct(request, response, expected)).toBe(rating)
  })
})

test.each([
  ['Can I wear shorts?', 'Yes, our dress code is relaxed all through the summer months.', 'yes'],
  ['My son is shy, is that a problem?', 'No, our coaches are patient and keep the groups small.', 'yes'],
  [
    'Why is my parcel late?',
    'Thanks for writing! Your feedback means a lot, and we look forward to serving you.',
    'no',
  ],
  ['Could you tell me the price?', 'Of course! Our garden is lovely and peaceful in the spring.', 'unsure'],
  ['Can I wear shorts?', 'Our garden is lovely and peaceful in the spring.', 'unsure'],
])('relevance_to_query on %j and %j: %s', (request, response, rating) => {
  expect(verdict(JUDGES.relevance_to_query(rowOf({ request, response })))).toBe(rating)
})
