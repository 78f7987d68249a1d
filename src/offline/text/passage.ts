import type { Line } from '../records/cells.ts'
import { type Clause, type Negation, splitClauses } from './clauses.ts'
import { isSameQuantity, type Quantity } from './quantities.ts'
import { type Token, tokenize } from './tokens.ts'

/** Tokens, with a quick way to ask what they hold. */
export class Span {
  readonly tokens: Token[]
  #keys: Set<string> | undefined
  #quantities: Quantity[] | undefined

  constructor(tokens: Token[]) {
    this.tokens = tokens
  }

  /** Whether it holds a word with one of these keys. */
  hasAny(keys: readonly string[]): boolean {
    if (keys.length === 0) return false
    if (!this.#keys) {
      this.#keys = new Set()
      for (const { word } of this.tokens) for (const key of word.keys) this.#keys.add(key)
    }
    for (const key of keys) if (this.#keys.has(key)) return true
    return false
  }

  /** Whether it holds this word or a synonym. */
  has(token: Token): boolean {
    return this.hasAny(token.word.keys)
  }

  /** Whether it holds this quantity, in any unit. */
  hasQuantity(quantity: Quantity): boolean {
    return (
      this.hasAny([`#${quantity.value}`]) ||
      this.quantities.slice(0, MOST_PLACES).some((own) => isSameQuantity(own, quantity))
    )
  }

  get quantities(): Quantity[] {
    this.#quantities ??= this.tokens.map(({ quantity }) => quantity).filter((quantity) => quantity !== undefined)
    return this.#quantities
  }
}

/** One sentence, ready to compare. */
export class Sentence extends Span {
  readonly text: string
  /** The sentence before, where this one opens with a pronoun that points to it. */
  antecedent: Sentence | undefined
  /** It is an entry of a record, whose values are traced by their keys and not by their neighbours. */
  isEntry = false
  #clauses: (Clause & { span: Span })[] | undefined

  /** `stated` is the part of `text` that counts, where that is not all of it. */
  constructor(text: string, stated: string | Token[] = text) {
    super(typeof stated === 'string' ? tokenize(stated) : stated)
    this.text = text
  }

  get clauses(): (Clause & { span: Span })[] {
    this.#clauses ??= splitClauses(this.tokens).map(({ tokens, negations }, _, all) => ({
      tokens,
      negations,
      span: all.length === 1 ? this : new Span(tokens),
    }))
    return this.#clauses
  }

  /** The denials of all its clauses. */
  get negations(): Negation[] {
    return this.clauses.flatMap(({ negations }) => negations)
  }
}

/** A word in more sentences than this tells little about which one is meant, and the cap keeps a search linear. */
const MOST_PLACES = 24

/** A text, indexed by its words. */
export class Passage extends Span {
  readonly sentences: Sentence[]
  /** The entries of its records. */
  readonly lines: Line[]
  readonly #places = new Map<string, number[]>()
  readonly #placesBySense = new Map<string, number[]>()
  #byText: Map<string, Sentence> | undefined
  /** A score for each sentence. Searches share it, and leave it at zero. */
  readonly #scores: Float64Array

  constructor(sentences: Sentence[], lines: Line[] = []) {
    const tokens: Token[] = []
    super(tokens)
    this.sentences = sentences
    this.lines = lines
    this.#scores = new Float64Array(sentences.length)
    for (const [index, sentence] of sentences.entries()) {
      if (/^(?:It|Its|They|Their|He|She|These)\b/.test(sentence.text)) sentence.antecedent = sentences[index - 1]
      for (const token of sentence.tokens) {
        tokens.push(token)
        for (const key of token.word.keys) {
          const places = this.#places.get(key)
          if (!places) this.#places.set(key, [index])
          else if (places.length < MOST_PLACES && places.at(-1) !== index) places.push(index)
        }
      }
    }
  }

  override hasAny(keys: readonly string[]): boolean {
    for (const key of keys) if (this.#places.has(key)) return true
    return false
  }

  /** Its sentence that is written exactly so, if it has one. */
  sentenceOf(text: string): Sentence | undefined {
    this.#byText ??= new Map(this.sentences.map((sentence) => [sentence.text, sentence]))
    return this.#byText.get(text)
  }

  /** The indexes of the first sentences that hold this word or a synonym. */
  placesOf({ word: { keys, stem } }: Token): readonly number[] {
    if (keys.length === 1) return this.#places.get(stem) ?? []
    let places = this.#placesBySense.get(stem)
    if (!places) {
      places = [...new Set(keys.flatMap((key) => this.#places.get(key) ?? []))].slice(0, MOST_PLACES)
      this.#placesBySense.set(stem, places)
    }
    return places
  }

  /** The indexes of the sentences that share most with these tokens, best first. */
  nearest(tokens: readonly Token[], most: number): number[] {
    const scores = this.#scores
    const scored: number[] = []
    for (const token of tokens) {
      if (token.weight === 0) continue
      const places = this.placesOf(token)
      for (const place of places) {
        if (scores[place] === 0) scored.push(place)
        scores[place] = (scores[place] ?? 0) + token.weight * (1 + 1 / places.length)
      }
    }
    const best: number[] = []
    for (const place of scored) {
      let rank = best.length
      while (rank > 0 && (scores[place] ?? 0) > (scores[best[rank - 1] ?? 0] ?? 0)) rank--
      if (rank < most) best.splice(rank, 0, place)
      if (best.length > most) best.pop()
    }
    for (const place of scored) scores[place] = 0
    return best
  }
}

/** The summed weight of the tokens, or of those that pass a test. */
export function weightOf(tokens: readonly Token[], counts: (token: Token) => boolean = () => true): number {
  let sum = 0
  for (const token of tokens) if (token.weight > 0 && counts(token)) sum += token.weight
  return sum
}

/** The share of the tokens' weight that passes a test, or 0 where they weigh nothing. */
export function shareOf(tokens: readonly Token[], counts: (token: Token) => boolean): number {
  return weightOf(tokens, counts) / (weightOf(tokens) || 1)
}
