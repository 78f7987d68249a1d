import { excerpt } from '../../support/text.ts'
import { checkClaims } from '../compare/check.ts'
import type { Fault } from '../compare/fault.ts'
import { splitRecords, unwrapped } from '../records/entries.ts'
import { compareRecords, type Difference } from '../records/match.ts'
import type { Statement } from '../text/claims.ts'
import type { Passage } from '../text/passage.ts'
import { readPassage } from '../text/read.ts'
import { type Finding, guess, worstOf } from '../verdict.ts'

const recordsIn = (parts: (string | object)[]): object[] => parts.filter((part) => typeof part === 'object')

/** The record that an expected answer consists of, apart from a fence or a lead-in, if it does. */
export function recordOf(reference: string): object | undefined {
  const parts = splitRecords(reference)
  const [record, ...others] = recordsIn(parts)
  const prose = parts
    .filter((part) => typeof part === 'string')
    .join('')
    .replace(/```\w*|"/g, '')
    .trim()
  return others.length === 0 && (prose === '' || prose.endsWith(':')) ? record : undefined
}

function show(value: unknown): string {
  // A list shows its size, and is not written out: it may nest deeper than the stack.
  if (typeof value !== 'object' || value === null) return excerpt(JSON.stringify(value), 120)
  return Array.isArray(value) ? `a list of ${value.length}` : 'an object'
}

/** A text of more words than this may be right in other words. A shorter one is a label, a name or an id. */
const LABEL_WORDS = 3

const isSentence = (value: unknown): value is string =>
  typeof value === 'string' && value.split(' ', LABEL_WORDS + 1).length > LABEL_WORDS

/** Enough for a response that shows some records beside its answer, and for the sentences of one record. */
const MOST_COMPARED = 12

/** Compares an expected record with a text's records, field by field. `compareTexts` judges fields that are sentences. */
export function matchRecord(
  expected: object,
  text: string,
  what: string,
  compareTexts: (expected: string, given: string) => Finding,
): Finding | undefined {
  const records = recordsIn(splitRecords(text)).slice(0, MOST_COMPARED)
  // An answer may come wrapped, as in `{ "result": … }`.
  const inner = records.flatMap((record) =>
    Object.values(record)
      .map(unwrapped)
      .filter((value) => typeof value === 'object' && value)
      .slice(0, MOST_COMPARED),
  )
  const isChange = (difference: Difference): boolean => 'given' in difference
  const compared = [...records, ...inner.slice(0, MOST_COMPARED)].map((record) => compareRecords(expected, record))
  // A wrapper's contents count only where the record itself has none of the expected keys.
  const outer = compared.slice(0, records.length)
  const [differences] = (outer.some((list) => list.some((one) => isChange(one) && one.path)) ? outer : compared).sort(
    (a, b) => a.length - b.length || Number(b.some(isChange)) - Number(a.some(isChange)),
  )
  if (!differences) return undefined
  if (differences.length === 0 && outer.some((list) => list.some((one) => isChange(one) && one.path)))
    return guess(4, `the ${what} means the expected record, or another that it also gives`)
  if (differences.length === 0)
    return { score: 5, rationale: `The ${what} has every field of the expected record, with its value.` }
  if (differences.some(({ isTooDeep }) => isTooDeep))
    return guess(2, `the ${what} has the expected record, which nests very deeply`)
  const isReworded = ({ expected: wanted, given }: Difference): boolean =>
    typeof given === 'string' && (isSentence(wanted) || (typeof wanted === 'string' && isSentence(given)))
  const exact = differences.filter((difference) => !isReworded(difference))
  const first = exact.find(isChange) ?? exact[0]
  if (first) {
    const place = first.path ? ` for "${excerpt(first.path, 120)}"` : ''
    const found = isChange(first) ? `has ${show(first.given)}` : 'has no such field'
    return {
      score: isChange(first) ? 1 : 2,
      rationale: `Expected ${show(first.expected)}${place} but the ${what} ${found}.`,
    }
  }
  const worst = worstOf(
    differences.slice(0, MOST_COMPARED).map((one) => compareTexts(String(one.expected), String(one.given))),
  )
  return worst.score > 3 && differences.length > MOST_COMPARED
    ? guess(4, `the ${what} has the expected record's texts`)
    : worst
}

/** Where prose gives a value of an expected record for another key or row, or turns one of its flags. */
export function faultAgainstRecord({ claims }: Statement, reference: string, request: Passage): Fault | undefined {
  if (!recordOf(reference)) return undefined
  const isOnCell = ({ kind, isCertain }: Fault): boolean =>
    kind === 'flag' || kind === 'misplaced' || (kind === 'swapped' && isCertain)
  const checks = checkClaims(claims, readPassage(reference), request, isOnCell)
  const { claim, evidence, token, rival, kind } = checks.at(-1)?.faults.find(isOnCell) ?? {}
  // It is told from the side of the reference, as every other fault of an answer is.
  return kind && claim && evidence && token
    ? { kind, isCertain: true, claim: evidence, evidence: claim, token: rival ?? token, rival: token }
    : undefined
}
