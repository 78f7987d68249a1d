import { describe, expect, test } from 'vitest'
import { judge as sufficiency } from '../../src/offline/context-sufficiency.ts'
import { judge as correctness } from '../../src/offline/correctness.ts'
import { rowOf } from './cases/examples.ts'

const expected_facts = ['Refunds take 14 days', 'Returns are free for members']

describe('offline correctness', () => {
  test('names the value that differs', () => {
    const { rationale } = correctness(
      rowOf({ expected_response: 'Refunds take 14 days.', response: 'They take 30 days.' }),
    )
    expect(rationale).toContain('"30 days" in place of "14 days": "They take 30 days."')
  })

  test('names the fact that is missing', () => {
    const { score, rationale } = correctness(rowOf({ expected_facts, response: 'Refunds take two weeks.' }))
    expect(score).toBeLessThan(4)
    expect(rationale).toContain('"Returns are free for members"')
  })

  test('a polite opening is a yes only where no denial follows it', () => {
    const row = rowOf({ request: 'Are pets allowed?', expected_response: 'No, pets are not allowed.' })
    expect(correctness({ ...row, response: 'Of course, bring them along.' }).score).toBe(1)
    expect(correctness({ ...row, response: 'Certainly! Pets are not allowed.' }).score).toBeGreaterThan(3)
  })

  test('an empty response is wrong', () => {
    expect(correctness(rowOf({ expected_facts, response: '' })).score).toBe(1)
  })

  test('an expected answer of function words is still compared', () => {
    expect(correctness(rowOf({ expected_response: 'The Who', response: 'It was The Who.' })).score).toBeGreaterThan(3)
    expect(correctness(rowOf({ expected_response: 'The Who', response: 'It was Queen.' })).score).toBeLessThan(4)
  })

  test('an expected answer with no words is an error, unless the response is the same', () => {
    expect(() => correctness(rowOf({ expected_response: '???', response: 'Paris' }))).toThrow(/no words.*JUDGE_MODEL/)
    expect(correctness(rowOf({ expected_response: '👍', response: '👍' })).score).toBe(5)
  })
})

describe('offline context sufficiency', () => {
  const chunks = [{ content: 'A refund takes 14 days.' }, { content: 'Members get free returns.' }]

  test('the facts may lie in different chunks, but every one must be there', () => {
    expect(sufficiency(rowOf({ expected_facts, retrieved_context: chunks })).score).toBeGreaterThan(3)
    expect(sufficiency(rowOf({ expected_facts, retrieved_context: chunks.slice(0, 1) })).score).toBeLessThan(4)
  })

  test.each(['Yes', "I don't know.", '14 days'])('an empty context is not enough for %j', (expected_response) => {
    expect(sufficiency(rowOf({ expected_response, retrieved_context: [] })).score).toBe(1)
  })

  test('a bare "Yes" is checked against the request', () => {
    const row = rowOf({ request: 'Are returns free for members?', retrieved_context: chunks })
    expect(sufficiency({ ...row, expected_response: 'Yes' }).score).toBeGreaterThan(3)
    expect(sufficiency({ ...row, expected_response: 'No' }).score).toBeLessThan(4)
    expect(sufficiency({ ...row, request: 'Do you sell bicycles?', expected_response: 'Yes' }).score).toBeLessThan(4)
  })
})
