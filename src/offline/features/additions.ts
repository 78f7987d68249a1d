// A paraphrase puts new words in place of the context's. These find new words that stand in for none.
import { phrasesOf } from '../compare/cells.ts'
import type { Check } from '../compare/check.ts'
import { AUXILIARIES, SUBJECTS } from '../lexicon/grammar.ts'
import { setOf } from '../lexicon/list.ts'
import { type Passage, type Sentence, type Span, shareOf, weightOf } from '../text/passage.ts'
import { isTelling, type Token } from '../text/tokens.ts'
import { COMMON } from '../text/words.ts'

/** An item of a list has at most this many words. */
const LONGEST_ITEM = 7

/** Whether a phrase is an item of a list, and no statement of its own. */
export const isItem = (tokens: Token[]): boolean =>
  tokens.length <= LONGEST_ITEM && !tokens.some(({ word }) => SUBJECTS.has(word.plain) || AUXILIARIES.has(word.plain))

/** Whether a response has used up a sentence of the context from some word on. A word left over may be the new one reworded. */
function isUsedUp({ tokens }: Sentence, from: (token: Token) => boolean, said: Span): boolean {
  return (
    weightOf(tokens.slice(Math.max(0, tokens.findIndex(from))), (token) => isTelling(token) && !said.has(token)) <= 1
  )
}

/** The words of an item that a claim adds to one of the context's lists: "wash, wax and a ceramic coating". */
export function addedItem({ claim, missing, near }: Check, said: Span): Token[] | undefined {
  if (weightOf(missing, isTelling) < 1) return undefined
  const phrases = phrasesOf(claim)
  for (const [at, { tokens }] of phrases.entries()) {
    const joint = claim.tokens[claim.tokens.indexOf(tokens[0] as Token) - 1]?.word.plain ?? ''
    if (!/^(?:and|or|plus)$/.test(joint)) continue
    // In "vegan and halal menus", the item ends where the context's words resume.
    const end = tokens.findIndex((token) => isTelling(token) && !missing.includes(token))
    const item = end < 0 ? tokens : tokens.slice(0, end)
    const words = item.filter(isTelling)
    const before = phrases[at - 1]?.tokens.findLast(isTelling)
    const list = before && near.find((sentence) => sentence.has(before))
    if (
      !list ||
      !isItem(/^(?:is|are)$/.test(item[0]?.word.plain ?? '') ? item.slice(1) : item) ||
      weightOf(words) < 1 ||
      (end >= 0 && (end > 1 || !isTelling(tokens[1] as Token) || at < 2 || item[0]?.word.keys.length !== 1))
    )
      continue
    // "65 or older" is a limit, and a verb starts another statement.
    if (
      /(?:er|ed|ly)$/.test(item[0]?.word.plain ?? '') ||
      /^(?:the|an?|your|it|them|you|us)$/.test(item[1]?.word.plain ?? '')
    )
      continue
    if (isUsedUp(list, (token) => isTelling(token) && claim.has(token), said)) return words
  }
  return undefined
}

/** The words of a line that a response adds to a list whose line before it is the context's. */
export function addedLine({ claim, missing }: Check, previous: Check | undefined, said: Span): Token[] | undefined {
  const isLine = ({ text }: Sentence): boolean => !/[.!?:]$/.test(text)
  const words = missing.filter(isTelling)
  const list = previous?.near[0]
  if (!list || !isLine(claim) || !isLine(previous.claim) || !isItem(claim.tokens)) return undefined
  const isNew = words.length >= 2 && shareOf(claim.tokens.filter(isTelling), (token) => missing.includes(token)) >= 0.6
  return isNew && isUsedUp(list, (token) => isTelling(token) && previous.claim.has(token), said) ? words : undefined
}

/** Words that promise something for nothing. */
const OFFERS = setOf('free complimentary unlimited discount voucher coupon bonus gift lifetime cashback guarantee')

/** What a context may say that a writer would put as an offer. */
const GIVES =
  /\b(?:free|includ\w+|waive\w*|exempt|no|not|without|off|zero|prepaid|cover\w*|provided?|suppl\w+|any|avail\w+)\b|[$£€]0(?![.,]?\d*[1-9])|%/i

/** The words of an offer that the context does not make: "a complimentary box of chocolates". */
export function newOffer({ claim, missing, near }: Check, context: Passage): Token[] | undefined {
  if (claim.negations.some(({ isPrefix }) => !isPrefix)) return undefined
  for (const { tokens } of phrasesOf(claim)) {
    const at = tokens.findIndex(({ word }) => OFFERS.has(word.plain.replace(/s$/, '')))
    const offer = tokens[at]
    if (!offer || (/^(?:to|for|from)$/.test(tokens[at + 1]?.word.plain ?? '') && offer.word.plain === 'free')) continue
    const thing = tokens.slice(at + 1, at + 5).filter(isTelling)
    const isNewThing = thing.length > 0 && thing.every((token) => missing.includes(token)) && weightOf(thing) > COMMON
    const isNewOffer = missing.includes(offer) && !GIVES.test(near[0]?.text ?? '')
    if (isNewOffer || (isNewThing && (!context.has(offer) || thing.length > 1)))
      return [offer, ...thing.filter((token) => missing.includes(token))]
  }
  return undefined
}

/** How a wish starts. */
const WISH = /^(?:drive|feel|have|ride|sleep|stay|time to|travel|happy|congratulations|welcome|see you)\b/i

/** Whether a sentence is a short wish with no value, offer or word of the context: "Stay warm!" */
export function isPleasantry({ claim: { text, tokens }, near, faults }: Check): boolean {
  const isPlain = ({ kind, word }: Token): boolean => (kind === 'word' || kind === 'mark') && !OFFERS.has(word.plain)
  return (
    WISH.test(text) &&
    text.endsWith('!') &&
    near.length + faults.length === 0 &&
    isItem(tokens) &&
    tokens.every(isPlain)
  )
}

/** A sentence with two rare words' worth of new ones, which make up three quarters of all that it says. */
export function isInvented({ claim, missing }: Check): boolean {
  const telling = claim.tokens.filter(isTelling)
  return weightOf(missing, isTelling) >= 2 && shareOf(telling, (token) => missing.includes(token)) >= 0.75
}
