import { AUXILIARIES, NEGATORS, SUBJECTS } from '../lexicon/grammar.ts'
import { setOf } from '../lexicon/list.ts'
import { isTelling, type Token } from './tokens.ts'

/** One denial in a clause. */
export interface Negation {
  /** The words that it denies. */
  scope: Token[]
  /** It is a prefix, as in "unopened". */
  isPrefix: boolean
}

/** The part of a sentence within which a denial holds and a value belongs to its neighbours. */
export interface Clause {
  tokens: Token[]
  negations: Negation[]
}

const ALWAYS_BREAKS = setOf('; but while whereas although though because however which so')
const MAY_BREAK = setOf(', and : ( ) — - |')
const NOT_A_DENIAL = setOf('only just matter doubt problem worries wonder')

/** How many telling words after it a denial reaches. */
const REACH = 3

/** Whether the words after a comma or an "and" make a statement, rather than another item of a list. */
function standsAlone(part: Token[], previous: Token[]): boolean {
  // In "Fuels, including gas, are banned", the verb belongs to the subject before the aside.
  const endsAside =
    part[0]?.text === ',' && AUXILIARIES.has(part[1]?.word.plain ?? '') && previous.some(({ text }) => text === ',')
  if (endsAside && !previous.some(({ word }) => AUXILIARIES.has(word.plain))) return false
  const hasVerb = part.some(
    ({ word }) => AUXILIARIES.has(word.plain) || SUBJECTS.has(word.plain) || NEGATORS.has(word.plain),
  )
  const telling = part.filter(({ weight }) => weight > 0)
  // In "Panels last 25 years and the inverter 10", each number has a statement of its own.
  const hasNumber = (tokens: Token[]): boolean => tokens.some(({ kind }) => kind === 'number')
  if (telling.length > 1 && hasNumber(part) && hasNumber(previous)) return true
  return hasVerb || (telling.length > 2 && !telling.every(({ kind }) => kind === 'name'))
}

function negationsOf(tokens: Token[]): Negation[] {
  const negations: Negation[] = []
  for (const [at, token] of tokens.entries()) {
    const { plain, denies } = token.word
    const next = tokens[at + 1]
    // "Not until Monday" is "on Monday": the second word undoes the first.
    const undoes = plain === 'until' && negations.some(({ isPrefix }) => !isPrefix)
    if (denies === 'clause') negations.push({ scope: tokens.filter(({ weight }) => weight > 0), isPrefix: false })
    else if (denies || plain === 'non') {
      const denied = denies ? token : next
      // "Paid and unpaid leave" denies nothing.
      const hasBoth = tokens.some(
        (other) => other !== denied && other.word.stem === denied?.word.stem && !other.word.denies,
      )
      if (denied && !hasBoth) negations.push({ scope: [denied], isPrefix: true })
    } else if (undoes || NEGATORS.has(plain)) {
      if (NOT_A_DENIAL.has(next?.word.plain ?? '') || tokens[at - 1]?.word.plain === 'or') continue
      if (
        plain === 'no' &&
        (next?.kind === 'mark' || next?.kind === 'number' || (at === 0 && SUBJECTS.has(next?.word.plain ?? 'it')))
      )
        continue
      // "Not for members" answers a question, and denies nothing of members.
      if (at === 0 && plain === 'not' && /^(?:for|if|on|in|at|with|during|yet|unless)$/.test(next?.word.plain ?? ''))
        continue
      if (plain === 'nor' && negations.length > 0) continue
      const scope: Token[] = []
      let telling = 0
      for (const later of tokens.slice(at + 1)) {
        if (later.weight > 0) scope.push(later)
        if (isTelling(later) && ++telling === REACH) break
      }
      const isWhole = scope.length === 0 || scope[0]?.word.enables
      negations.push({ scope: isWhole ? tokens.filter(({ weight }) => weight > 0) : scope, isPrefix: false })
    }
  }
  return negations
}

/** The clauses of a sentence. */
export function splitClauses(tokens: Token[]): Clause[] {
  const parts: Token[][] = [[]]
  for (const token of tokens) {
    const { plain } = token.word
    if (ALWAYS_BREAKS.has(plain) || MAY_BREAK.has(plain)) parts.push([token])
    else parts.at(-1)?.push(token)
  }
  const clauses: Token[][] = []
  for (const part of parts) {
    const previous = clauses.at(-1)
    const opener = part[0]?.word.plain ?? ''
    // A subject alone, as in "Cats and dogs are welcome", waits for its verb.
    const words = previous?.filter(({ weight }) => weight > 0).length ?? 0
    const isSubject =
      clauses.length === 1 && words === 2 && previous?.length === 2 && part.some(({ word }) => word.plain === 'are')
    const isComplete = words > 1 && !isSubject
    if (!previous || ALWAYS_BREAKS.has(opener) || (isComplete && standsAlone(part, previous))) clauses.push(part)
    else previous.push(...part)
  }
  const subject = tokens.filter(isTelling).slice(0, 1)
  return clauses.map((clause, at) => {
    // In "Breakfast is served at 7 and is free", the second clause borrows its subject.
    const borrows =
      at > 0 && /^(?:and|but)$/.test(clause[0]?.word.plain ?? '') && AUXILIARIES.has(clause[1]?.word.plain ?? '')
    return { tokens: borrows ? [...subject, ...clause] : clause, negations: negationsOf(clause) }
  })
}
