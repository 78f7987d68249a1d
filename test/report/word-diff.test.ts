import fc from 'fast-check'
import { expect, test } from 'vitest'
import { isSame, wordDiff } from '../../src/report/page/word-diff.ts'

const changes = (before: string, after: string): string[][] =>
  wordDiff(before, after).flatMap((stretch) => (isSame(stretch) ? [] : [[stretch.before, stretch.after]]))

test.each([
  ['a number', 'It costs £1,200.50 now.', 'It costs £1,250.50 now.', '1,200.50', '1,250.50'],
  ['words in a row', 'It takes five long days.', 'It takes two short days.', 'five long', 'two short'],
  ['Chinese', '退款需要五个工作日', '退货需要五个工作日', '退款', '退货'],
  ['Thai', 'ฉันชอบแมวมาก', 'ฉันชอบหมามาก', 'แมว', 'หมา'],
  ['Arabic', 'يستغرق خمسة أيام', 'يستغرق عشرة أيام', 'خمسة', 'عشرة'],
  ['Hindi', 'इसमें पाँच दिन लगते हैं', 'इसमें सात दिन लगते हैं', 'पाँच', 'सात'],
  ['an emoji', 'Ask 👩‍💻 now', 'Ask 👩‍🔧 now', '👩‍💻', '👩‍🔧'],
  ['a line break', 'One. Two.', 'One.\nTwo.', ' ', '\n'],
])('marks whole words: %s', (_, before, after, was, now) => {
  expect(changes(before, after)).toEqual([[was, now]])
})

test('still finds the words where a long text has too many edits for one pass', () => {
  const text = (word: string): string =>
    Array.from({ length: 1500 }, (_, at) => `Line ${at} is ${at % 3 === 0 ? word : 'fine'}.`).join(' ')
  expect(changes(text('old'), text('new'))).toEqual(Array(500).fill(['old', 'new']))
})

test('loses nothing of either text', () => {
  const text = fc.string({
    unit: fc.oneof(
      fc.constantFrom('a', ' ', '.', '\n', '漢', '\u200d', '\u0301', '\ud800'),
      fc.string({ unit: 'binary', maxLength: 1 }),
    ),
    maxLength: 40,
  })
  const property = fc.property(text, text, (before, after) => {
    const stretches = wordDiff(before, after)
    expect(stretches.map((stretch) => stretch.before).join('')).toBe(before)
    expect(stretches.map((stretch) => stretch.after).join('')).toBe(after)
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})
