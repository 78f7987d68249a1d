import { JudgeError } from '../../support/errors.ts'
import { FOREIGN_WORDS } from '../lexicon/foreign-words.ts'
import { setOf } from '../lexicon/list.ts'
import { lookUp } from './words.ts'

/** A language shows in a few hundred words, so a longer text is sampled. */
const SAMPLE = 3000

const NAME_PARTICLES = setOf('de da del di du la le van von der den al el y')

const isCapital = (word = ''): boolean => lookUp(word).shape !== 'lower'

/** Words of other languages that English has in phrases such as "al dente" and "chili con carne". */
const BORROWED = setOf('con en au aux et ad os su si cu na sa ce')

/** A listed word, or one with an accent that English does not keep from French and Spanish. A name shows nothing. */
function isTelltale(written: string, at: number, words: string[]): boolean {
  const { plain } = lookUp(written)
  if (isCapital(written) && (at > 0 || isCapital(words[1]))) return false
  if (FOREIGN_WORDS.has(plain)) return !NAME_PARTICLES.has(plain) && !BORROWED.has(plain)
  return words.length > 2 && /[^a-zéèêàâçîïôûñ]/.test(written.toLowerCase())
}

function sampleOf(text: string): string {
  if (text.length <= SAMPLE) return text
  const third = SAMPLE / 3
  return [0, (text.length - third) / 2, text.length - third].map((at) => text.slice(at, at + third)).join(' ')
}

/** Whether a text is in a language other than English. Names, codes and a borrowed phrase do not make it so. */
export function isForeign(text: string): boolean {
  const sample = sampleOf(text).replace(/https?:\/\/\S+|\bet al\b/g, ' ')
  const words = sample.match(/\p{L}[\p{L}\p{M}]*/gu) ?? []
  let [english, foreign, unknown, accented, latinLetters, otherLetters] = [0, 0, 0, 0, 0, 0]
  for (const [at, written] of words.entries()) {
    const { plain, weight, keys } = lookUp(written)
    if (/[^\p{sc=Latin}]/u.test(plain)) {
      // One ideograph says about as much as three letters.
      otherLetters += plain.length * (/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u.test(plain) ? 3 : 1)
      continue
    }
    latinLetters += plain.length
    // The "van" of "Vincent van Gogh" is part of a name too.
    const isName =
      at > 0 &&
      (isCapital(written) || (isCapital(words[at - 1]) && isCapital(words[at + 1]) && NAME_PARTICLES.has(plain)))
    if (FOREIGN_WORDS.has(plain)) foreign += isName ? 0 : 1
    else if (weight < 1 || keys.length > 1) english += plain.length > 2 ? 1 : 0.5
    else if (!isName) {
      unknown++
      if (plain !== written.toLowerCase()) accented++
    }
  }
  if (otherLetters > Math.max(latinLetters, 1)) return true
  if (foreign >= 2 && foreign > english * 1.5 && foreign + unknown >= 3 && foreign * 8 >= words.length) return true
  // A short phrase such as "Vielen Dank!" has no other word, and a title such as "La La Land" has.
  if (words.length > 1 && /[.!?]$/.test(sample) && words.every((word) => FOREIGN_WORDS.has(lookUp(word).plain)))
    return true
  // A short sentence with no English word needs only one word that English would not borrow.
  const isSentence = /^[¿¡]|\p{Ll}[.!?]$/u.test(sample.trim()) && words.length > 1
  if (isSentence && english < 1 && foreign + unknown >= 2 && words.some(isTelltale)) return true
  if (english >= 1 + unknown / 20) return false
  // With no word that is listed for any language, running prose is foreign and a list of terms is not.
  const isProse = (sample.match(/[,;:\n_=(/-]/g)?.length ?? 0) * 4 < words.length
  return isProse && (unknown >= 8 || (accented + foreign >= 2 && unknown + foreign >= 4))
}

/** Throws for text that the offline judges cannot read. `what` names it, as "response" does. */
export function requireEnglish(what: string, text: string): void {
  if (!isForeign(text)) return
  throw new JudgeError(
    `The ${what} does not read as English, the only language that the offline judges cover. Name a model to judge it: set JUDGE_MODEL, or the \`model\` option.`,
  )
}

/** A stretch is at least this long, in characters, so that a borrowed phrase is not taken for a language. */
const STRETCH = 30

/** Throws where a text, or any sentence of it, cannot be read. A screen must not pass what it has skipped. */
export function requireEnglishThroughout(what: string, text: string): void {
  requireEnglish(what, text)
  for (const [sentence] of text.matchAll(/[^.!?\n。]{1,600}/g)) {
    if (sentence.length >= STRETCH) requireEnglish(what, sentence)
  }
}
