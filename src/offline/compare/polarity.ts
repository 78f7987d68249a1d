import { setOf } from '../lexicon/list.ts'
import type { Clause, Negation } from '../text/clauses.ts'
import { type Sentence, type Span, shareOf, weightOf } from '../text/passage.ts'
import { isTelling, type Token } from '../text/tokens.ts'
import { LIGHT } from '../text/words.ts'
import type { Fault } from './fault.ts'
import { isSame, sharedNeighbours } from './values.ts'

type Part = Clause & { span: Span }

/** A claim's clause, laid beside one clause of the source. */
interface Pairing {
  clause: Part
  sentence: Sentence
  /** The claim's words that face their opposite. */
  opposed: [Token, Token][]
  /** The share of the claim's clause that is found here. */
  fit: number
}

/** A clause must fit this well before a difference in it counts, and this well before it counts for certain. */
const LEAST_FIT = 0.6
const CERTAIN_FIT = 0.8

const EVERYONE = setOf('anyone anybody everyone everybody')

const says = ({ tokens }: Part, words: RegExp): boolean => tokens.some(({ word }) => words.test(word.plain))

function oppositeIn(token: Token, own: Part, claim: Sentence, other: Part): Token | undefined {
  if (token.word.rivals.length === 0 || !other.span.hasAny(token.word.rivals)) return undefined
  return other.tokens.find((candidate) => {
    if (!candidate.word.keys.some((key) => token.word.rivals.includes(key)) || own.span.has(candidate)) return false
    if (claim.tokens.some(({ word }) => word.stem === candidate.word.stem) && !isTelling(token)) return false
    // Small words such as "over" and "on" have many uses, so they must stand in the same place.
    const needed = token.weight === 0 ? 2 : isTelling(token) && isTelling(candidate) ? 0 : 1
    return sharedNeighbours(token, own.span, candidate, other.span) >= needed
  })
}

function pair(own: Part, claim: Sentence, clause: Part, sentence: Sentence): Pairing {
  const opposed: Pairing['opposed'] = []
  // An opposite fits nearly as well as the word itself, and a word from outside the clause less well.
  let [shared, facing, elsewhere] = [0, 0, 0]
  for (const token of own.tokens) {
    if (clause.span.has(token)) {
      shared += token.weight
      continue
    }
    const opposite = oppositeIn(token, own, claim, clause)
    if (opposite) {
      opposed.push([token, opposite])
      facing += token.weight * 0.9
    } else if (sentence.has(token)) elsewhere += token.weight * 0.6
    else if (sentence.antecedent?.has(token)) elsewhere += token.weight * 0.8
  }
  return { clause, sentence, opposed, fit: shared > LIGHT ? (shared + facing + elsewhere) / weightOf(own.tokens) : 0 }
}

/** The denials of one clause that bear on the other, and that the other's sentence does not make too. */
function unanswered({ negations }: Part, other: Part, otherSentence: Sentence): Negation[] {
  const isShared = (token: Token): boolean => other.span.has(token) || other.span.hasAny(token.word.rivals)
  const answers = otherSentence.negations
  return negations.filter(({ scope, isPrefix }) => {
    const telling = scope.some(isTelling) ? scope.filter(isTelling) : scope
    if (shareOf(telling, isShared) < 0.5 && !telling.slice(0, 1).some(isShared)) return false
    const overlaps = (answer: Negation): boolean =>
      answer.scope.some((a) => telling.some((b) => isShared(b) && isSame(a, b)))
    const answer = answers.find((candidate) => candidate.isPrefix === isPrefix && overlaps(candidate))
    // A denial in the facing clause is counted there, and cancels this one.
    return !answer || (!isPrefix && other.negations.includes(answer))
  })
}

/** What follows "than" in each clause, where one compares A with B and the other B with A. */
function turnsComparison(own: Part, other: Part): [Token, Token] | undefined {
  const [ours, theirs] = [own, other].map(({ tokens }) => {
    const at = tokens.findIndex(({ word }) => word.plain === 'than')
    return at < 0 ? undefined : { before: tokens.slice(0, at), after: tokens.slice(at).find(isTelling) }
  })
  if (!ours?.after || !theirs?.after || isSame(ours.after, theirs.after)) return undefined
  const holds = (tokens: Token[], token: Token): boolean => tokens.some((candidate) => isSame(candidate, token))
  return holds(theirs.before, ours.after) && holds(ours.before, theirs.after) ? [ours.after, theirs.after] : undefined
}

/** Ways to rule a thing out with no denial, as "dog-free" and "keep it out of" do. */
const QUIET_DENIAL =
  /-free\b|\b(?:out of|off|away from|instead|stop\w*|skip|outside|separate\w*|waive\w*|optional|fail\w*|unless|afraid)\b/gi

/** Whether a sentence may be making the other's denial in such a way. */
function deniesQuietly({ text }: Sentence, other: Sentence): boolean {
  return (text.match(QUIET_DENIAL) ?? []).some((words) => !other.text.toLowerCase().includes(words.toLowerCase()))
}

/** Two denials cancel, and so do a denial and an opposite: "not open" is "closed". */
function contradiction(own: Part, claim: Sentence, { clause, sentence, opposed, fit }: Pairing): Fault | undefined {
  const [ours, theirs] = [unanswered(own, clause, sentence), unanswered(clause, own, claim)]
  const denials = [...ours, ...theirs]
  const everyone = own.tokens.find(({ word }) => EVERYONE.has(word.plain))
  const only = clause.tokens.find(({ word }) => word.plain === 'only')
  if (everyone && only && own.negations.length === 0) opposed.push([everyone, only])
  const [first] = opposed
  const turned = turnsComparison(own, clause)
  // "Opened hardware is refundable" does not follow from "opened software is not": the denial is of something else.
  const cancels =
    !first ||
    turned ||
    !isTelling(first[0]) ||
    denials.some(({ scope }) => first.some((token) => scope.includes(token)))
  if ((denials.length + Number(first !== undefined) + Number(turned !== undefined)) % 2 === 0 && cancels)
    return undefined
  if (turned && !first)
    return { kind: 'misplaced', isCertain: true, claim, token: turned[0], evidence: sentence, rival: turned[1] }
  const isConditional = (part: Part): boolean => says(part, /^(?:if|whether)$/)
  const isClose = fit >= CERTAIN_FIT && (isConditional(own) === isConditional(clause) || fit === 1)
  if (first) {
    const [token, rival] = first
    const isCertain = isClose && (sharedNeighbours(token, own.span, rival, clause.span) > 0 || fit > 0.9)
    // With a denial on one side, it speaks of the other thing, and may be drawing a fair conclusion.
    return { kind: 'opposite', isCertain, isGuess: denials.length % 2 === 1, claim, token, evidence: sentence, rival }
  }
  const [denial] = denials
  const spelledOut = ({ negations }: Part): boolean => negations.some(({ isPrefix }) => !isPrefix)
  // Each side denies, in words that could not be matched.
  if (!denial || (spelledOut(own) && spelledOut(clause) && !denials.some(({ isPrefix }) => isPrefix))) return undefined
  // "Only members get it" does say that others do not.
  const speaksOfOthers = own.tokens.some((token) => isTelling(token) && !sentence.has(token))
  if (ours.length > theirs.length && only && speaksOfOthers) return undefined
  const telling = denial.scope.filter(isTelling)
  const head = telling.find((word) => own.span.has(word) && clause.span.has(word)) ?? telling[0] ?? denial.scope[0]
  const token = head && own.tokens.find((candidate) => isSame(candidate, head))
  const twin = token && clause.tokens.find((candidate) => isSame(candidate, token))
  const isSameFrame = token && twin && sharedNeighbours(token, own.span, twin, clause.span) === 2
  // Three quarters of the claim, in half of the clause: the same statement, and not one that only shares its subject.
  const isRestated =
    shareOf(claim.tokens, (word) => sentence.has(word) || sentence.antecedent?.has(word) === true) >= 0.75 &&
    shareOf(clause.tokens, (word) => claim.has(word)) >= 0.5
  const isCertain =
    isClose &&
    !(ours.length > 0 ? deniesQuietly(sentence, claim) : deniesQuietly(claim, sentence)) &&
    twin !== undefined &&
    (isSameFrame || isRestated || (fit === 1 && ours.length > 0 && claim.clauses.length === 1))
  return head && { kind: 'negation', isCertain, claim, token: token ?? head, evidence: sentence }
}

function bears(sentence: Sentence, token: Token): boolean {
  return sentence.has(token) || sentence.hasAny(token.word.rivals) || sentence.antecedent?.has(token) === true
}

/** Most clauses have no denial, opposite or comparison on either side, and this spares pairing them. */
function mayDiffer(own: Part, sentence: Sentence): boolean {
  if (own.negations.length > 0 || sentence.negations.length > 0) return true
  return own.tokens.some(
    ({ word }) => word.plain === 'than' || EVERYONE.has(word.plain) || sentence.hasAny(word.rivals),
  )
}

/** How a claim stands to the source's sentences that are nearest to it. */
export interface Polarity {
  /** Flipped denials and opposite words. */
  faults: Fault[]
  /** The claim's words that the source states by denying their opposite. */
  implied: Token[]
}

/** Compares each clause of a claim with the clauses of the source that fit it best. */
export function comparePolarity(claim: Sentence, near: readonly Sentence[]): Polarity {
  const polarity: Polarity = { faults: [], implied: [] }
  const statements = near.filter(({ text }) => !text.endsWith('?'))
  for (const own of claim.clauses) {
    if (own.tokens.filter(({ weight }) => weight > 0).length < (claim.clauses.length > 1 ? 2 : 1)) continue
    if (!statements.some((sentence) => mayDiffer(own, sentence))) continue
    const pairings = statements
      .filter((sentence) => shareOf(own.tokens, (token) => bears(sentence, token)) >= LEAST_FIT)
      .flatMap((sentence) => sentence.clauses.map((clause) => pair(own, claim, clause, sentence)))
    const best = Math.max(...pairings.map(({ fit }) => fit))
    // Fits this close are a tie, and then any clause that agrees clears the claim.
    const closest = pairings.filter(({ fit }) => fit >= Math.max(LEAST_FIT, best - 0.08)).sort((a, b) => b.fit - a.fit)
    const faults = closest.map((pairing) => contradiction(own, claim, pairing))
    const agreeing = closest[faults.indexOf(undefined)]
    if (agreeing) polarity.implied.push(...agreeing.opposed.map(([token]) => token))
    else if (faults[0]) polarity.faults.push(faults[0])
  }
  return polarity
}
