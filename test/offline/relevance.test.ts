import { describe, expect, test } from 'vitest'
import { judge as chunkRelevance } from '../../src/offline/chunk-relevance.ts'
import { judge as relevance } from '../../src/offline/relevance-to-query.ts'
import { rowOf } from './cases/examples.ts'

const request = 'How long do refunds take?'

describe('offline relevance to the query', () => {
  test('an off-topic response is a guessed no', () => {
    const { score, unsure } = relevance(rowOf({ request, response: 'Our shop in Leeds sells garden furniture.' }))
    expect(score).toBeLessThan(3)
    expect(unsure).toBe(true)
  })

  test('a wrong answer is relevant', () => {
    expect(relevance(rowOf({ request, response: 'Refunds take nine years.' })).score).toBeGreaterThan(3)
  })

  test.each(['', '🙂', "Sorry, I don't know.", 'Thanks for asking!', 'Yes.', 'Bananas are yellow.', 'I like turtles.'])(
    '%j does not address the request',
    (response) => {
      expect(relevance(rowOf({ request, response })).score).toBeLessThan(4)
    },
  )

  test('a follow-up takes its subject from the turn before', () => {
    const row = rowOf({
      request: 'And why is that?',
      response: 'Each refund is checked by the bank before it is paid out.',
    })
    const history = [
      { role: 'user', content: request },
      { role: 'assistant', content: '14 days.' },
    ]
    expect(relevance({ ...row, history }).score).toBeGreaterThan(3)
    expect(relevance({ ...row, history, response: 'Our shop in Leeds sells garden furniture.' }).score).toBeLessThan(4)
    expect(chunkRelevance({ ...row, history }, { content: 'Refunds take 14 days.' }).score).toBeGreaterThan(3)
  })
})

describe('offline chunk relevance', () => {
  test('quotes the sentence that matches', () => {
    const content = 'We sell garden furniture. Refunds take 14 days. The shop is in Leeds.'
    expect(chunkRelevance(rowOf({ request: 'Do refunds take 14 days?' }), { content }).rationale).toContain(
      '"Refunds take 14 days."',
    )
  })

  test('a chunk with no content helps with nothing', () => {
    expect(chunkRelevance(rowOf({ request }), { doc_uri: 'refunds.md' }).score).toBe(1)
  })
})
