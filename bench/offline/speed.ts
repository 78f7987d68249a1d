// Times each offline judge on a typical row, and on 1 MB of ordinary and of awkward text.
import { cpus } from 'node:os'
import type { Row } from '../../src/rows/row.ts'
import { JudgeError } from '../../src/support/errors.ts'
import { rowOf } from '../../test/offline/cases/examples.ts'
import { GROUNDEDNESS_CASES } from '../../test/offline/cases/groundedness.ts'
import { JUDGES } from '../../test/offline/judges.ts'

const MEGABYTE = 1_000_000
const PASSAGES = GROUNDEDNESS_CASES.map(({ context }) => context).filter((context) => !/[{@]/.test(context))
const SENTENCES = PASSAGES.flatMap((passage) => passage.replace(/\.$/, '').split(/(?<=\w{3})\. /))
const WORDS = PASSAGES.join(' ').split(' ')

/** Text of about this length, from pieces picked by a seeded generator, so that no sentence repeats. */
function fill(length: number, seed: number, piece: (random: number) => string): string {
  let [text, state] = ['', seed]
  while (text.length < length) {
    state = (state * 48_271) % 2_147_483_647
    text += piece(state)
  }
  return text
}

const prose = (random: number): string => `${WORDS[random % WORDS.length]} `

const madeUpWord = (random: number): string => `zq${(random % 5000).toString(36).replace(/\d/g, 'e')}`

const AWKWARD: Record<string, (random: number) => string> = {
  'one word': () => 'a',
  spaces: () => ' ',
  'line breaks': () => '\n',
  digits: (random) => String(random),
  numbers: (random) => `${random % 1000} `,
  'no full stop': (random) => prose(random).replace('.', ''),
  'new words': (random) => `the ${random.toString(36).replace(/\d/g, 'e')} is `,
  names: (random) => `${random % 90} Mill A${random.toString(36).replace(/\d/g, 'e')} `,
  denials: (random) => `not ${prose(random)}, `,
  punctuation: (random) => '[(<*_`#@.-:"'.charAt(random % 12),
  'table rows': (random) =>
    `${random % 50 === 0 ? '|-|-|-|\n' : ''}| ${madeUpWord(random)} | $${random % 1000} | Yes |\n`,
  'JSON objects': (random) => `{"name":"${madeUpWord(random)}","price":${random % 1000},"in_stock":true}\n`,
  'JSON keys': (random) =>
    `{"${madeUpWord(random)}":${random % 2 ? random % 1000 : true},"${madeUpWord(random >> 8)}":5} `,
  'open JSON': () => '{"a":[',
  code: (random) => `\`\`\`\nx${random % 99} = \`a\` < ${random % 9}; `,
  escapes: (random) => `%${random % 90}\\n&a=`,
  'almost addresses': (random) => `${random.toString(36)}.a@`,
}

function milliseconds(judge: (row: Row) => unknown, row: Row): number {
  const start = performance.now()
  try {
    judge(row)
  } catch (error) {
    // Refusing a text must be quick too.
    if (!(error instanceof JudgeError)) throw error
  }
  return performance.now() - start
}

function median(judge: (row: Row) => unknown, row: Row): number {
  return Array.from({ length: 501 }, () => milliseconds(judge, row)).sort((a, b) => a - b)[250] ?? 0
}

/** The better of two runs, since other work on the machine can only add time. */
function quickest(judge: (row: Row) => unknown, row: Row): number {
  return Math.min(milliseconds(judge, row), milliseconds(judge, row))
}

const typical = rowOf({
  request: 'What time can I check in, and how much does parking cost?',
  response: `Thanks for asking! ${GROUNDEDNESS_CASES[0]?.yes.slice(0, 7).join(' ')}`,
  expected_response: 'Check-in starts at 3 pm. Parking costs €18 per night.',
  retrieved_context: PASSAGES.slice(0, 5).map((content) => ({ content })),
})

/** A row in which each judge reads 1 MB: the two that compare long texts get half of it on each side. */
function largeRow(name: string, piece: (random: number) => string): Row {
  const isSplit = name === 'groundedness' || name === 'correctness' || name === 'context_sufficiency'
  const [first = '', second = ''] = [1, 2].map((seed) => fill(isSplit ? MEGABYTE / 2 : MEGABYTE, seed, piece))
  const response = name === 'groundedness' ? second : first
  return { ...typical, response, expected_response: second, retrieved_context: [{ content: first }] }
}

/** The same, where one side rewords the other. No fault then ends the comparison early. */
function agreeingRow(name: string): Row {
  const row = largeRow(name, (random) => `${SENTENCES[random % SENTENCES.length]} for ${madeUpWord(random)}. `)
  const text = row.retrieved_context?.[0]?.content ?? ''
  const reworded = text.replaceAll(' for zq', ' for a zq')
  return { ...row, response: name === 'groundedness' ? reworded : text, expected_response: reworded }
}

console.log(`${cpus()[0]?.model}, Node ${process.version}. Milliseconds.`)
const table = Object.entries(JUDGES).map(([name, judge]) => {
  const times = Object.entries(AWKWARD).map(([kind, piece]) => ({
    kind,
    time: quickest(judge, largeRow(name, piece)),
  }))
  const slowest = times.reduce((worst, next) => (next.time > worst.time ? next : worst))
  return {
    judge: name,
    'typical row': Number(median(judge, typical).toFixed(2)),
    '1 MB of prose': Math.round(quickest(judge, largeRow(name, prose))),
    '1 MB that agrees': Math.round(quickest(judge, agreeingRow(name))),
    '1 MB, slowest kind': Math.round(slowest.time),
    kind: slowest.kind,
  }
})
console.table(table)
