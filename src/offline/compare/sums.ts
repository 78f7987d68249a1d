import { CURRENCIES } from '../lexicon/units.ts'
import type { Sentence, Span } from '../text/passage.ts'
import { amountOf, CLOCK, type Quantity } from '../text/quantities.ts'
import type { Token } from '../text/tokens.ts'

/** With more numbers than this to start from, nearly any number is the sum of some two. */
const MOST_OPERANDS = 10

/** Words with which a writer gives the result of a sum. */
const RESULT =
  /\b(?:total|altogether|in all|comes? to|works? out|leaves?|left|remain\w*|other|rest|sav\w+|more|less|extra|cheaper|difference|combined|both|each|would|'d)\b|=/i

const dimensionOf = ({ unit }: Quantity): string | undefined => unit?.dimension

const hasTimes = ({ text, tokens }: Sentence): boolean =>
  /\b(?:(?:hour|dai|night|week|month|quarter|year|annual)ly|annual|overnight)\b/i.test(text) ||
  tokens.some(({ kind, quantity }) => kind === 'month' || kind === 'weekday' || quantity?.unit === CLOCK)

/** What two numbers can make, in the unit of the first. */
function resultsOf(a: Quantity, b: Quantity): number[] {
  const [x, y] = [amountOf(a), amountOf(b)]
  if (dimensionOf(b) === 'percent' && dimensionOf(a) !== 'percent')
    return [y, 100 - y, 100 + y].map((share) => (x * share) / 100)
  if (a.unit === CLOCK) return dimensionOf(b) === 'time' ? [x + y / 3600, x - y / 3600] : []
  const scaled =
    !b.unit || (CURRENCIES.has(dimensionOf(a) ?? '') && dimensionOf(a) !== dimensionOf(b))
      ? [x * b.value, x / b.value]
      : []
  return dimensionOf(a) === dimensionOf(b) ? [x + y, x - y, ...scaled] : scaled
}

/**
 * Whether a number that the source lacks may be worked out from those that it and the request give: a sum, a
 * difference, a multiple or a share. `rival` is the source's number in its place.
 */
export function mayBeWorkedOut(
  token: Token,
  claim: Sentence,
  near: readonly Sentence[],
  request: Span,
  rival?: Token,
): boolean {
  const { quantity } = token
  if (!quantity) return false
  const asked = request.quantities.slice(0, MOST_OPERANDS)
  const operands = [...asked, ...near.flatMap((sentence) => sentence.quantities)].slice(0, MOST_OPERANDS)
  const isResult = (value: number): boolean => Math.abs(value - amountOf(quantity)) < 0.006
  // A record may hold 80% as 0.8, and "0% fee" is "no fee".
  if (
    dimensionOf(quantity) === 'percent' &&
    operands.some(({ value, unit }) => !unit && value < 1 && isResult(value * 100))
  )
    return true
  // A span of time follows from two dates or hours, and from a word such as "quarterly".
  if (dimensionOf(quantity) === 'time' && !rival && near.some(hasTimes)) return true
  if (/\bending (?:in|with)\b/.test(claim.text) && near.some(({ text }) => text.includes(token.text))) return true
  // To pay 75% is to get 25% off.
  if (
    dimensionOf(quantity) === 'percent' &&
    operands.some((other) => dimensionOf(other) === 'percent' && isResult(100 - other.value))
  )
    return true
  if (quantity.value === 0) return !rival
  // A wrong number is often twice the right one, so it takes a word such as "total" or a number from the request.
  const isShown = RESULT.test(claim.text) || !rival
  return operands.some(
    (a) =>
      (!a.unit || !quantity.unit || dimensionOf(a) === dimensionOf(quantity)) &&
      operands.some(
        (b) => a !== b && (isShown || asked.includes(a) || asked.includes(b)) && resultsOf(a, b).some(isResult),
      ),
  )
}
