import { type Line, readLines } from '../records/cells.ts'
import { entriesIn, spellField, spellRecords, splitRecords } from '../records/entries.ts'
import { clean } from './clean.ts'
import { Passage, Sentence } from './passage.ts'
import { splitSentences } from './sentences.ts'

/** The distinct sentences of a text, as they are written. Each field of a record is one. */
export function sentencesOf(text: string): string[] {
  // After an answer, "[1] Help Centre, 2024" names a source. In a context, such a line is a numbered passage.
  const body = text.replace(/\n\n(?:\[\d{1,2}\] [^\n]{0,150}[^\n.](?:\n|$)){1,20}$/, '')
  return [...new Set(splitSentences(clean(spellRecords(splitRecords(body)))))]
}

function readProse(text: string): Sentence[] {
  const sentences = splitSentences(clean(text))
  const stated = new Map<string, string>()
  for (const [at, sentence] of sentences.entries()) {
    // In a list of questions and answers, "Can I pay by cheque? No." says that one cannot.
    const reply = sentence.endsWith('?') ? /^(?:A: )?(yes|no)[.,!]/i.exec(sentences[at + 1] ?? '') : null
    if (!reply) stated.set(sentence, sentence)
    else
      stated.set(
        `${sentence} ${reply[1]}.`,
        /no/i.test(reply[0]) ? sentence.replace(/^(?:Q: )?\w+/, '$& not') : sentence,
      )
  }
  return Array.from(stated, ([sentence, meaning]) => new Sentence(sentence, meaning))
}

/** An entry with more cells makes several sentences, which bounds the work of comparing one. */
const CELLS_IN_SENTENCE = 16

function sentencesOfLine({ name, cells }: Line): Sentence[] {
  return Array.from({ length: Math.ceil(cells.length / CELLS_IN_SENTENCE) }, (_, at) => {
    const own = cells.slice(at * CELLS_IN_SENTENCE, (at + 1) * CELLS_IN_SENTENCE)
    const tokens = [
      ...name,
      ...own.flatMap((cell) => (cell.tokens === name ? cell.label : [...cell.label, ...cell.tokens])),
    ]
    const sentence = new Sentence(own.map(({ field }) => spellField(field)).join('; '), tokens)
    sentence.isEntry = true
    return sentence
  })
}

/** The entries of a text's records. */
export function linesOf(text: string): Line[] {
  return readLines(entriesIn(splitRecords(text))).lines
}

/** Reads a text: its prose as sentences, and its JSON and its tables as records. */
export function readPassage(text: string): Passage {
  const parts = splitRecords(text)
  if (parts.length === 1) return new Passage(readProse(text))
  const { lines, prose } = readLines(entriesIn(parts))
  const rest = [...parts.filter((part) => typeof part === 'string'), ...prose].join('\n')
  return new Passage([...lines.flatMap(sentencesOfLine), ...readProse(rest)], lines)
}
