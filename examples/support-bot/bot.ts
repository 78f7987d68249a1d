import { readdirSync, readFileSync } from 'node:fs'
import MiniSearch from 'minisearch'

interface Passage {
  id: number
  doc_uri: string
  content: string
}

const FILLER = new Set(
  'a an and any are be can do does for from get how i if in is it me much my of on or the to we what when which will with you your'.split(
    ' ',
  ),
)

function toTerm(word: string): string | null {
  const term = word.toLowerCase()
  return FILLER.has(term) ? null : term.replace(/(?<=.{3})(ing|ed|s)$/, '')
}

function termsOf(text: string): string[] {
  return text.split(/\W+/).flatMap((word) => toTerm(word) || [])
}

const folder = new URL('help-centre/', import.meta.url)
const passages: Passage[] = readdirSync(folder)
  .sort()
  .flatMap((doc_uri) => {
    const [_title, ...paragraphs] = readFileSync(new URL(doc_uri, folder), 'utf8')
      .trim()
      .split(/\r?\n\r?\n/)
    return paragraphs.map((content) => ({ doc_uri, content }))
  })
  .map((passage, id) => ({ id, ...passage }))

const index = new MiniSearch<Passage>({ fields: ['content'], processTerm: toTerm })
index.addAll(passages)

/**
 * A support bot for an outdoor shop. It searches the help centre by keyword, and answers with at most `most` sentences
 * of the best passage that share a word with the question. It knows no synonyms, which the eval set shows.
 */
function answer(question: string, most: number) {
  const hits = index.search(question).slice(0, 2)
  const found = hits.map(({ id }) => passages[id] as Passage)
  const asked = termsOf(question)
  const sentences = found[0]?.content.split(/(?<=\.) /) ?? []
  const chosen = sentences.filter((sentence) => termsOf(sentence).some((term) => asked.includes(term))).slice(0, most)
  return {
    response: chosen.join(' ') || "Sorry, I couldn't find that in the help centre.",
    retrieved_context: found.map(({ doc_uri, content }) => ({ doc_uri, content })),
  }
}

export const bot = async (question: string) => answer(question, Number.POSITIVE_INFINITY)

/** A second version, which stops after one sentence. */
export const briefBot = async (question: string) => answer(question, 1)
