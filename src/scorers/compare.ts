import { differences } from '../judges/calls/compare.ts'
import { kindOf } from '../rows/values.ts'
import { isAsymmetric, showValue, withReadableMatchers } from '../shapes/calls/asymmetric.ts'
import { parsedJson } from '../shapes/fields.ts'
import { storable } from '../shapes/storable.ts'
import { JudgeError } from '../support/errors.ts'
import { type Fields, isRecord } from '../support/record.ts'
import type { ScoreDetails } from './scorer.ts'

/** A place where an output differs from what was expected. An absent side is `undefined`. */
export interface Mismatch {
  path: string
  expected: unknown
  actual: unknown
}

/** A value that is compared key by key. Any other, such as a date or a set, is compared as its text. */
const hasFields = (value: unknown): value is Fields =>
  kindOf(value) === 'Object' && !isAsymmetric(value) && !('toJSON' in (value as object))

function mismatchesAt(path: string, expected: unknown, actual: unknown): Mismatch[] {
  if (typeof expected !== 'object' && typeof expected !== 'function' && expected === actual) return []
  const areLists = Array.isArray(expected) && Array.isArray(actual)
  if (areLists || (hasFields(expected) && hasFields(actual))) {
    const [left, right] = [expected, actual].map((side) => new Map(Object.entries(side as object))) as [
      Map<string, unknown>,
      Map<string, unknown>,
    ]
    return [...new Set([...left.keys(), ...right.keys()])].flatMap((key) =>
      mismatchesAt(areLists ? `${path}[${key}]` : path ? `${path}.${key}` : key, left.get(key), right.get(key)),
    )
  }
  const isSame = isAsymmetric(expected)
    ? expected.asymmetricMatch(actual)
    : JSON.stringify(storable(expected)) === JSON.stringify(storable(actual))
  return isSame ? [] : [{ path, expected, actual }]
}

/** Each place where two values are not deeply equal. Regular expressions and matchers in `expected` match as they do in a call. */
export function mismatches(expected: unknown, actual: unknown): Mismatch[] {
  return mismatchesAt('', withReadableMatchers(expected), actual)
}

/** The first few of those places, in words. */
export function mismatchTexts(expected: unknown, actual: unknown): string[] {
  return mismatches(expected, actual)
    .slice(0, 10)
    .map(
      ({ path, ...sides }) =>
        `${path || 'The output'} is ${showValue(sides.actual)}, expected ${showValue(sides.expected)}`,
    )
}

function requireExpected(expected: unknown): void {
  if (expected === undefined)
    throw new JudgeError('The row has no "expected". Add it, or null where the output should be null.')
}

/** 1 where `output` deeply equals `expected`, and else 0. Two texts are trimmed first. */
export function exact_match({ output, expected }: { output: unknown; expected?: unknown }): ScoreDetails {
  requireExpected(expected)
  const areTexts = typeof output === 'string' && typeof expected === 'string'
  const found = areTexts ? mismatchTexts(expected.trim(), output.trim()) : mismatchTexts(expected, output)
  return { score: Number(found.length === 0), rationale: found.join('; ') }
}

/**
 * The share of `expected`'s fields that `output` has, by the rules for a tool's arguments: other keys are ignored, and
 * regular expressions and matchers work. Either side may be JSON text. Where `expected` is `null`, the output must be too.
 */
export function field_match({ output, expected }: { output: unknown; expected?: unknown }): ScoreDetails {
  requireExpected(expected)
  if (expected === null) return exact_match({ output, expected })
  const wanted = withReadableMatchers(parsedJson(expected))
  if (!hasFields(wanted)) {
    throw new JudgeError(
      `It needs an object as "expected", but that is ${showValue(expected)}. For other values, use exact_match.`,
    )
  }
  const actual = parsedJson(output)
  const fields = Object.keys(wanted)
  if (fields.length === 0) return { score: null }
  if (!isRecord(actual)) return { score: 0, rationale: `The output is ${showValue(output)}, and not an object.` }
  const wrong = fields
    .map((field) => differences({ [field]: wanted[field] }, actual))
    .filter((found) => found.length > 0)
  return { score: (fields.length - wrong.length) / fields.length, rationale: wrong.flat().join('; ') }
}
