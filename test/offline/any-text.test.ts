import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import type { Row } from '../../src/rows/row.ts'
import { JudgeError } from '../../src/support/errors.ts'
import { rowOf } from './cases/examples.ts'
import { GROUNDEDNESS_CASES } from './cases/groundedness.ts'
import { JUDGES } from './judges.ts'

const everywhere = (text: string): Row =>
  rowOf({ request: text, response: text, expected_response: text, retrieved_context: [{ content: text }] })

const FOREIGN = [
  'Los reembolsos se emiten en un plazo de 14 días.',
  'Les remboursements sont effectués sous 14 jours.',
  'Du bist ein Dummkopf.',
  'I rimborsi vengono emessi entro 14 giorni.',
  'Zwroty są realizowane w ciągu 14 dni.',
  'İadeler 14 gün içinde yapılır.',
  'Pengembalian dana diproses dalam 14 hari.',
  'Hyvitykset maksetaan neljäntoista päivän kuluessa.',
  'Возврат средств занимает 14 дней.',
  '退款将在14天内处理。',
  '返金は14日以内に行われます。',
  'يتم رد المبلغ خلال 14 يومًا',
  'はい',
  'Produkt nie podlega zwrotowi.',
  'Produkt podlega zwrotowi nigdy, nie.',
  'Keine Rückerstattung möglich.',
  'Ürün iade edilemez.',
  'Geen terugbetaling mogelijk.',
  'Vielen Dank!',
  'Merci beaucoup.',
  'Dziękuję bardzo za pomoc.',
]

const ENGLISH = [
  'Zoë’s café in São Paulo serves crème brûlée 🍮🎉',
  'The word for thanks is 谢谢 in Chinese.',
  'Leonardo da Vinci, Vincent van Gogh, Rio de Janeiro',
  'Paracetamol, ibuprofen, naproxen, codeine, aspirin, diclofenac, tramadol, morphine',
  'const total = items.reduce((sum, { price }) => sum + price, 0)',
  'Déjà vu',
  'Las Vegas',
  'La La Land',
  'El Al',
  'Crème brûlée recipe.',
  'Visit São Paulo.',
  'Paracetamol relieves migraines.',
  'π',
  '42',
]

describe.each(Object.entries(JUDGES))('offline %s', (_, judge) => {
  test('refuses other languages with an error that suggests a model', () => {
    for (const text of FOREIGN) {
      expect(() => judge(everywhere(text)), text).toThrow(JudgeError)
      expect(() => judge(everywhere(text)), text).toThrow(/English.*JUDGE_MODEL/)
    }
  })

  test('reads accents, emoji, names and code', () => {
    for (const text of ENGLISH) expect(judge(everywhere(text)).score, text).toBeGreaterThan(3)
  })

  test('gives any text a whole score and a short rationale, or a JudgeError', () => {
    const pieces = fc.constantFrom(
      ...'not no than one $ 5 5:30 am May - , . \n ( ) ** " constructor __proto__ is half a Yes'.split(' '),
    )
    const text = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.array(pieces, { maxLength: 20 }).map((list) => list.join(' ')),
    )
    const property = fc.property(text, text, text, (request, response, other) => {
      try {
        const { score, rationale } = judge({ ...everywhere(other), request, response })
        expect([1, 2, 3, 4, 5]).toContain(score)
        expect(rationale).toMatch(/^.{10,900}$/s)
      } catch (error) {
        if (!(error instanceof JudgeError)) throw error
      }
    })
    fc.assert(property, { seed: 1, numRuns: 100 })
  })
})

test('sentences copied from a text are grounded in it, and correct by it, in any order', () => {
  const texts = GROUNDEDNESS_CASES.map(({ context }) => context).filter((context) => !/[?{]|Dr\./.test(context))
  const copies = fc
    .constantFrom(...texts)
    .chain((text) => fc.tuple(fc.constant(text), fc.shuffledSubarray(text.split(/(?<=\.) /), { minLength: 1 })))
  const property = fc.property(copies, ([text, sentences]) => {
    const copy = sentences.join(' ')
    expect(
      JUDGES.groundedness(rowOf({ response: copy, retrieved_context: [{ content: text }] })).score,
    ).toBeGreaterThan(3)
    expect(JUDGES.correctness(rowOf({ response: text, expected_facts: sentences })).score).toBeGreaterThan(3)
  })
  fc.assert(property, { seed: 1, numRuns: 100 })
})
