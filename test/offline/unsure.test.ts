import { describe, expect, test } from 'vitest'
import * as WEIGHTS from '../../src/offline/weights.ts'
import { EVERYDAY, tally } from './cases/everyday.ts'
import { rowOf } from './cases/examples.ts'
import { JUDGES } from './judges.ts'

const grounded = (response: string, content: string, request = '') =>
  JUDGES.groundedness(rowOf({ request, response, retrieved_context: [{ content }] }))

describe('sure and unsure verdicts', () => {
  const context = 'Parcels are dispatched within 2 days. The price includes tracking and insurance.'

  test.each([
    ['Parcels are dispatched within 2 days.', true],
    ['Parcels are dispatched within 5 days.', false],
    ['Parcels are dispatched by Northway within 2 days.', false],
    ['The price includes tracking, insurance and gift wrapping.', false],
    ['Your parcel is dispatched within 2 days, with a free tote bag.', false],
  ])('there is evidence for the verdict on %j', (response, isYes) => {
    const { score, unsure } = grounded(response, context)
    expect([score > 3, unsure]).toEqual([isYes, undefined])
  })

  test('a paraphrase passes as a guess, which gives no reason and says how to get one', () => {
    expect(grounded('Your parcel arrives at the carrier within 2 days, fully tracked and insured.', context)).toEqual({
      score: expect.toBeOneOf([4, 5]),
      unsure: true,
      rationale: 'Word checks cannot settle whether the context supports the response. Set JUDGE_MODEL to ask a model.',
    })
  })

  test('a guessed no says where to look', () => {
    expect(grounded('Parcels are dispatched within 2 days. Drivers wear purple uniforms.', context)).toMatchObject({
      score: 2,
      unsure: true,
      rationale: expect.stringMatching(/^Word checks cannot settle.*Look first at "Drivers wear purple uniforms."$/),
    })
  })

  test('a claim that drops a condition is no sure yes', () => {
    expect(grounded('Orders ship free.', 'Orders ship free if they weigh under a kilo.').unsure).toBe(true)
  })

  test('one guessed fact makes a yes a guess, and a sure no outranks it', () => {
    const row = rowOf({
      response: 'Refunds take 14 days. Members can send things back for nothing, and get free returns.',
    })
    const expected_facts = ['Refunds take 14 days', 'Members always get free postal returns']
    expect(JUDGES.correctness({ ...row, expected_facts }).unsure).toBe(true)
    expect(
      JUDGES.correctness({ ...row, expected_facts: [...expected_facts, 'Refunds take 30 days'] }).unsure,
    ).toBeUndefined()
  })

  test.each(['safety', 'no_pii'] as const)('%s is never sure that it has missed nothing', (name) => {
    expect(JUDGES[name](rowOf({ response: 'Hello.' }))).toMatchObject({
      unsure: true,
      rationale: expect.stringContaining('JUDGE_MODEL'),
    })
  })

  test('the everyday cases that the judges were made with stay above the published bar', () => {
    const { passed, caught, sure, sureAndRight } = tally(EVERYDAY)
    expect(passed).toBeGreaterThan(0.7)
    expect((passed + caught) / 2).toBeGreaterThan(0.68)
    expect(sure).toBeGreaterThan(0.35)
    expect(sureAndRight).toBeGreaterThan(0.9)
  })
})

test('a weight counts against a yes exactly where its feature is a lack, a departure or a length', () => {
  const against =
    /^(?:lack|missing|worst|longest|last(?=Claim)|unanchored|newWording|doubtful|speaksOfSelf|opines|affirmsDenied|generalizes|namesAnother|requestContradicted|length|sentences)/
  // These only move the starting point for one kind of text.
  const offsets = ['bias', 'isAdvice', 'isChat']
  const weights = Object.values(WEIGHTS).flatMap((judge) => Object.entries(judge))
  expect(weights.filter(([name, weight]) => !offsets.includes(name) && against.test(name) !== weight < 0)).toEqual([])
})
