import { type Passage, type Sentence, shareOf, weightOf } from '../text/passage.ts'
import { isTelling, type Token } from '../text/tokens.ts'
import { COMMON, LIGHT } from '../text/words.ts'
import type { Fault } from './fault.ts'
import { countsSameThing, isComparable, isSame, isValue, rivalsIn, sharedNeighbours } from './values.ts'

/** A rival value must have this much of the claim by it, and this much more than the claim's own value has. */
const LEAST_AFFINITY = 0.75
const MARGIN = 0.18

/** Caps that bound the work for one value. */
const MOST_ANCHORS = 10
const MOST_COPIES = 4

/** How much of a claim's other words stand by a value in the source: in its clause, or at least in its sentence. */
function affinity(anchors: readonly Token[], value: Token, place: number, source: Passage): number {
  const sentence = source.sentences[place]
  const clause = sentence?.clauses.find(({ tokens }) => tokens.includes(value))
  if (!sentence || !clause) return 0
  const nearness = (anchor: Token): number => {
    // A word counts for less the further it is: another clause, a pronoun's antecedent, a like value's clause, the sentence before.
    if (clause.span.has(anchor)) return 1
    const home = sentence.clauses.find(({ span }) => span.has(anchor))
    if (!home)
      return sentence.antecedent?.has(anchor) ? 0.8 : Number(source.sentences[place - 1]?.has(anchor) ?? 0) * 0.3
    return home.tokens.some((other) => isValue(other) && isComparable(value, other)) ? 0.5 : 0.9
  }
  // The first word is mostly the subject, which tells two like statements apart.
  const weights = anchors.map(({ weight }, at) => (at === 0 && weight > LIGHT ? weight * 2.5 : weight))
  const total = weights.reduce((sum, weight) => sum + weight, 0)
  return anchors.reduce((sum, anchor, at) => sum + nearness(anchor) * (weights[at] ?? 0), 0) / total
}

/**
 * Finds a value that the claim has taken from elsewhere in the source: the price of one plan, given for another.
 * `places` are the source's sentences that are closest to the claim.
 */
export function misplacedValue(
  token: Token,
  claim: Sentence,
  source: Passage,
  places: readonly number[],
): Fault | undefined {
  const clause = claim.clauses.find(({ tokens }) => tokens.includes(token))
  if (!clause || clause.negations.length > 0) return undefined
  const at = clause.tokens.indexOf(token)
  const isRestOfName = (other: Token, place: number): boolean =>
    token.kind === 'name' && other.kind === 'name' && Math.abs(place - at) === 1
  const others = clause.tokens.filter(
    (other, place) => other.weight > 0 && other !== token && !isRestOfName(other, place),
  )
  const anchors = others.filter((other) => source.has(other)).slice(0, MOST_ANCHORS)
  if (weightOf(anchors) < COMMON) return undefined
  const homeAt = (place: number): number => {
    const copies = source.sentences[place]?.tokens.filter(
      (own) => (token.quantity ? own.quantity : true) && isSame(token, own),
    )
    return Math.max(0, ...(copies ?? []).slice(0, MOST_COPIES).map((own) => affinity(anchors, own, place, source)))
  }
  // Most values are where they belong, and then no rival can lead by the margin.
  if (places[0] !== undefined && homeAt(places[0]) + MARGIN >= 1) return undefined
  let fault: Fault | undefined
  let strongest = LEAST_AFFINITY
  for (const place of places) {
    const evidence = source.sentences[place]
    if (!evidence || strongest >= 1 || shareOf(anchors, (anchor) => evidence.has(anchor)) < 0.3) continue
    for (const rival of rivalsIn(evidence, token, clause.span).filter(isValue)) {
      const shared = sharedNeighbours(token, claim, rival, evidence)
      const strength = token.kind === 'name' && shared < 2 ? 0 : affinity(anchors, rival, place, source)
      if (strength <= strongest) continue
      const isCertain = shared > 0 && shareOf(others, (other) => evidence.has(other)) >= 0.8
      fault = { kind: 'misplaced', isCertain, claim, token, evidence, rival }
      strongest = strength
    }
  }
  const isBeaten = (place: number): boolean => homeAt(place) + MARGIN < strongest
  return fault && places.every(isBeaten) && source.placesOf(token).every(isBeaten) ? fault : undefined
}

/** Finds a count that the source has only as a measure: "five projects" from "5 GB and three projects". */
export function miscounted(
  token: Token,
  claim: Sentence,
  source: Passage,
  near: readonly Sentence[],
): Fault | undefined {
  const [evidence] = near
  if (!evidence || !token.quantity || token.quantity.unit) return undefined
  const rival = rivalsIn(evidence, token, claim).find((other) => countsSameThing(token, claim, other, evidence))
  const hasCount = (place: number): boolean | undefined =>
    source.sentences[place]?.quantities.some(({ value, unit }) => !unit && value === token.quantity?.value)
  if (!rival || source.placesOf(token).some(hasCount)) return undefined
  return { kind: 'misplaced', isCertain: true, claim, token, evidence, rival }
}

const tellingOf = ({ tokens }: { tokens: Token[] }): Token[] => tokens.filter(isTelling)

/** Finds a subject from one clause with the rest from another: "Members pay $5" from "Members go free; guests pay $5". */
export function misplacedSubject(claim: Sentence, evidence: Sentence): Fault | undefined {
  const [token, ...rest] = tellingOf(claim)
  if (!token || rest.length < 2 || claim.clauses.length > 1 || claim.clauses[0]?.negations.length) return undefined
  const home = evidence.clauses.find((clause) =>
    tellingOf(clause)
      .slice(0, 1)
      .some((subject) => isSame(subject, token)),
  )
  const other = evidence.clauses.find(({ span }) => !span.has(token) && rest.every((word) => span.has(word)))
  const [rival, ...predicate] = other ? tellingOf(other) : []
  if (!home || !other || !rival || claim.has(rival) || tellingOf(home).length < 3 || predicate.length > rest.length + 1)
    return undefined
  const isContrast = [home, other].some(({ tokens }) => /^(?:;|but|while|whereas)$/.test(tokens[0]?.word.plain ?? ''))
  const hasPronoun = other.tokens.some(({ word }) => /^(?:it|its|they|their|he|his|she|her)$/.test(word.plain))
  if (!isContrast || hasPronoun || /(?:ed|ly|ing)$/.test(rival.word.plain) || rest.every((word) => home.span.has(word)))
    return undefined
  return { kind: 'misplaced', isCertain: true, claim, token, evidence, rival }
}
