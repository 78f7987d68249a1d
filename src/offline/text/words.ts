import type * as Porter from 'porter2'
import { load } from '../../support/host.ts'
import { COMMON_WORDS } from '../lexicon/common-words.ts'
import { CONTRASTS } from '../lexicon/contrasts.ts'
import { DENYING_WORDS, ENABLING_WORDS, FUNCTION_WORDS, IRREGULAR_FORMS, LIGHT_WORDS } from '../lexicon/grammar.ts'
import { anyOf, wordsOf } from '../lexicon/list.ts'
import { SYNONYMS } from '../lexicon/synonyms.ts'
import { TOPICS } from '../lexicon/topics.ts'

/** What the word lists know of a word, whatever its sentence. */
export interface Word {
  /** Lower case, with no accents. */
  plain: string
  stem: string
  /** The stem, then a key for each group of synonyms. Words that share a key can mean the same. */
  keys: readonly string[]
  /** The keys of the words that it rules out. */
  rivals: readonly string[]
  topics: readonly string[]
  /** How much it says: 0 for "the", 1 for a rare word. */
  weight: number
  /** "Unopened" denies itself, and has the stem of "open". "Banned" denies its whole clause. */
  denies?: 'itself' | 'clause' | undefined
  /** How it is written. A code has a digit in it, or is an address. */
  shape: 'mark' | 'code' | 'lower' | 'capital' | 'acronym'
  /** Denying it denies its whole clause. */
  enables: boolean
}

/** The weights of a word that a paraphrase adds freely, and of an everyday word. */
export const LIGHT = 0.2
export const COMMON = 0.6

const NEGATIVE_PREFIX = new RegExp(
  `^(?:non(?=[a-z]{4})|un(?!i[^mn]|der|animous|veil|cover|fold|leash)(?=[a-z]{4})|dis(?=${anyOf(
    'agree approv connect continu honest like loyal obey qualif satisf trust advantag appear comfort',
  )})|i[lmnr](?=${anyOf(`accura activ adequa appropri capab compatib complet consisten conveni correct depend direct
    effect effici eligib formal frequen secur signific stabil suffici valid visib volunt legal legitim logic matur
    mobil moral patient perfect polit practic probab proper regular relevan responsib reversib`)}))`,
)

const { stem: porterStem } = load<typeof Porter>('porter2')

const PLAIN_FORMS = new Map(
  IRREGULAR_FORMS.split(',').flatMap((group) => {
    const [plain = '', ...forms] = wordsOf(group)
    return forms.map((form) => [form, plain] as const)
  }),
)

/** Letters that Unicode does not part into a letter and an accent. */
const PLAIN_LETTERS: Record<string, string> = { ø: 'o', ł: 'l', đ: 'd', ı: 'i', ß: 'ss', æ: 'ae', œ: 'oe' }

/** A word in lower case, with no accents. */
export function fold(text: string): string {
  const lower = text.toLowerCase()
  if (/^[ -~]*$/.test(lower)) return lower
  return lower.normalize('NFKD').replace(/[\p{M}øłđıßæœ]/gu, (letter) => PLAIN_LETTERS[letter] ?? '')
}

/** The stem of a word, in American spelling. Of a phrase, only the first word inflects. */
function stemOf(plain: string): string {
  const gap = plain.indexOf('_')
  if (gap > 0) return stemOf(plain.slice(0, gap)) + plain.slice(gap)
  if (plain.length > 30) return plain
  const american = (PLAIN_FORMS.get(plain) ?? plain)
    .replace(/(?<=[a-z]{3})our(?=s?$|ed|ing|ite|able|ful)/, 'or')
    .replace(/(?<=[a-z]{4})is(?=e[sd]?$|ing|ation)/, 'iz')
    .replace(/(?<=[a-z]{2}[tb])re(?=s?$)/, 'er')
  return porterStem(american)
}

const stemsOf = (words: string[]): ReadonlySet<string> => new Set(words.map(stemOf))
// By form and not by stem, or "import" would weigh as little as "important".
const LIGHT_FORMS = new Set(
  LIGHT_WORDS.flatMap((word) => {
    const root = word.replace(/e$/, '').replace(/(?<=^(?:get|put|occur|refer))/, word.slice(-1))
    return [word, `${word}s`, `${word}ly`, `${root}ed`, `${root}ing`]
  }),
)
const COMMON_STEMS = stemsOf(COMMON_WORDS)
const DENYING_STEMS = stemsOf(DENYING_WORDS)
const ENABLING_STEMS = stemsOf(ENABLING_WORDS)

const NONE: readonly string[] = []
const senses = new Map<string, string[]>()
const rivals = new Map<string, string[]>()
const topics = new Map<string, string[]>()

/** The listed phrases, by the stem of their first word: the words that follow it, longest first. */
export const PHRASES = new Map<string, string[][]>()

function record(table: Map<string, string[]>, list: string, keys: string[]): void {
  for (const stem of stemsOf(wordsOf(list))) {
    table.set(stem, [...(table.get(stem) ?? []), ...keys])
    const [first = '', ...rest] = stem.split('_')
    if (table !== senses || rest.length === 0) continue
    PHRASES.set(
      first,
      [...(PHRASES.get(first) ?? []), rest].sort((a, b) => b.length - a.length),
    )
  }
}

for (const [number, family] of `${SYNONYMS},${CONTRASTS}`.split(',').entries()) {
  const sides = family.split('|')
  const keys = sides.map((_, side) => `~${number}.${side}`)
  for (const [side, words] of sides.entries()) {
    record(senses, words, keys.slice(side, side + 1))
    record(rivals, words, keys.toSpliced(side, 1))
  }
}
for (const [number, words] of TOPICS.split(',').entries()) record(topics, words, [`@${number}`])

function weigh(plain: string, stem: string): number {
  if (FUNCTION_WORDS.has(plain)) return 0
  if (LIGHT_FORMS.has(PLAIN_FORMS.get(plain) ?? plain) || plain.length === 1) return LIGHT
  if (plain.includes('_')) return plain.split('_').every((part) => lookUp(part).weight <= LIGHT) ? LIGHT : COMMON
  return COMMON_STEMS.has(stem) ? COMMON : 1
}

function shapeOf(text: string): Word['shape'] {
  if (text.length === 1 && !/[\p{L}\d]/u.test(text)) return 'mark'
  if (/[\d@/]/.test(text)) return 'code'
  if (!/\p{Lu}/u.test(text)) return 'lower'
  return /\p{Lu}/u.test(text.slice(1)) ? 'acronym' : 'capital'
}

/** A word that stands for exactly one thing, with no inflection and no synonym. */
export function literal(key: string): Word {
  return {
    plain: key,
    stem: key,
    keys: [key],
    rivals: NONE,
    topics: NONE,
    weight: 1,
    denies: undefined,
    shape: 'code',
    enables: false,
  }
}

function describe(text: string): Word {
  const [plain, shape] = [fold(text), shapeOf(text)]
  if (shape === 'code') return literal(plain.replace(/^v(?=\d)|\/$/g, ''))
  const isFunction = FUNCTION_WORDS.has(plain)
  const base = isFunction ? plain : plain.replace(NEGATIVE_PREFIX, '')
  const stem = isFunction ? plain : stemOf(base)
  const deniesClause = DENYING_STEMS.has(base === plain ? stem : stemOf(plain))
  const keys = [stem, ...(senses.get(stem) ?? [])]
  return {
    plain,
    stem,
    keys,
    rivals: rivals.get(stem)?.filter((key) => !keys.includes(key)) ?? NONE,
    topics: topics.get(stem) ?? NONE,
    weight: deniesClause ? LIGHT : weigh(plain, stem),
    denies: deniesClause ? 'clause' : base === plain ? undefined : 'itself',
    shape,
    enables: ENABLING_STEMS.has(stem),
  }
}

const described = new Map<string, Word>()
const MOST_REMEMBERED = 50_000

/** What is known of a word or of a phrase joined by underscores, in any case. */
export function lookUp(text: string): Word {
  let word = described.get(text)
  if (!word) {
    if (described.size >= MOST_REMEMBERED) described.clear()
    word = describe(text)
    described.set(text, word)
  }
  return word
}
