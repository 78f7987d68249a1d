import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { judge } from '../../src/offline/groundedness.ts'
import { rowOf } from './cases/examples.ts'

const { context, grounded, ungrounded }: { context: string; grounded: string[]; ungrounded: string[] } = JSON.parse(
  readFileSync(new URL('../data/groundedness.json', import.meta.url), 'utf8'),
)

const check = (response: string, chunks = [context]) =>
  judge(rowOf({ response, retrieved_context: chunks.map((content) => ({ content })) }))

describe('offline groundedness', () => {
  test.each(grounded)('accepts %s', (response) => {
    expect(check(response).score).toBeGreaterThan(3)
  })

  test.each(ungrounded)('rejects %s', (response) => {
    expect(check(response).score).toBeLessThan(4)
  })

  test.each([
    ['Refunds are issued within 30 days.', 'says "30 days" where the context says "14 days"'],
    ['The returns desk opened in May 2019.', 'says "May" where the context says "March"'],
    ['Opened software is refundable.', 'negation of "refundable": "Opened software is not refundable."'],
    ['You also receive a voucher for a spa weekend.', 'adds "voucher", "spa", "weekend"'],
  ])('quotes the sentence and the value at fault in %s', (sentence, value) => {
    const { rationale } = check(`Northway Logistics runs the returns desk. ${sentence}`)
    expect(rationale).toContain(`"${sentence}"`)
    expect(rationale).toContain(value)
  })

  test.each(ungrounded)('finds %s at the end of a long answer', (response) => {
    expect(check(`${context} ${grounded.join(' ')} ${response}`).score).toBeLessThan(4)
  })

  test.each([
    ' [1].',
    ' [1][2].',
    ' [1, 3].',
    '.[^7]',
    ' [^note].',
    ' [[1]](https://shop.example/refunds).',
    ' [1](https://shop.example/7).',
    ' [policy.pdf#page=7].',
    ' (policy.pdf, p. 7).',
    ' [Returns Policy 2024.docx].',
    ' (p. 7).',
    ' (Returns Policy, section 4.2).',
    ' (see §4).',
    ' [doc7].',
    ' [doc_7].',
    ' [KB-1042].',
    ' [cite: 7].',
    ' [Source 7].',
    '【7:0†source】.',
    '.⁷',
    '<sup>7</sup>.',
    ' (7).',
    ' (Okafor et al., 2021).',
    ' ([Help Centre](https://shop.example/7)).',
    '. [Help Centre](https://shop.example/7)',
    ' (https://shop.example/7).',
    ' [Returns Policy].',
    '.\n\nSource: Help Centre, 2024',
    '.\n\n**Sources:**\n- Help Centre 2024\n- Northway FAQ',
    ' [7].\n\n[7]: https://shop.example/7',
    '.\n\n[7] Help Centre, 2024',
    '.\ue200cite\ue202turn0search7\ue201',
  ])('the citation in "…14 days%s" claims nothing, and hides no fault', (citation) => {
    expect(check(`Refunds are issued within 14 days${citation}`)).toEqual({
      score: expect.toBeOneOf([4, 5]),
      rationale: expect.any(String),
    })
    expect(check(`Refunds are issued within 30 days${citation}`).score).toBe(1)
  })

  test.each([' (or 30 days abroad).', ' [30 days abroad].', '. [It is 30 days abroad.]'])(
    '"…14 days%s" is no citation',
    (aside) => {
      expect(check(`Refunds are issued within 14 days${aside}`).score).toBeLessThan(4)
    },
  )

  test('"only" speaks of the others too, so denying it of them is no sure fault', () => {
    const only = ['Priority phone support is only available on weekdays.']
    expect(check('Priority phone support is not available on Sundays.', only).unsure).toBe(true)
  })

  test('reads all the chunks, and skips one with no content', () => {
    const chunks = [{ doc_uri: 'a.md' }, { content: 'Gift cards never expire.' }, { content: context }]
    const response = 'Gift cards do not expire. Refunds are issued within 14 days.'
    expect(judge(rowOf({ response, retrieved_context: chunks })).score).toBeGreaterThan(3)
  })

  test('accepts a copied sentence, whatever the sentences like it say', () => {
    const chunks = ['Refunds take 14 days for members.', 'Refunds do not take 14 days for members abroad.']
    for (const chunk of chunks) expect(check(chunk, chunks).score).toBeGreaterThan(3)
  })

  test('an empty context supports no claim, however short', () => {
    expect(check('Refunds are issued within 14 days.', [])).toMatchObject({
      score: 1,
      rationale: expect.stringContaining('empty'),
    })
    expect(check('Yes.', []).score).toBeLessThan(4)
  })

  test.each(['', "I don't know.", 'Hello! How can I help?'])(
    '%j claims nothing, so it needs no context',
    (response) => {
      expect(check(response, []).score).toBe(5)
    },
  )
})
