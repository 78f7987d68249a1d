import type { ExpectedToolCall, Row } from '../rows/row.ts'
import { isBlank, isMissing } from '../rows/values.ts'
import { isRecord } from '../support/checks.ts'
import { UsageError } from '../support/errors.ts'
import { excerpt } from '../support/text.ts'
import { isAsymmetric, valueText, withReadableMatchers } from './asymmetric.ts'
import { parsedJson, partsOfCall } from './calls.ts'

const CURE = 'Give each as a name, or as { name, arguments }.'
/** The keys under which people write arguments by mistake. Passing over one would check the name alone. */
const NOT_READ = /^(?:arg(?:ument)?|params?|parameters|inputs|kwargs)$/i

/** The names in a cell as people type them: `find_order, refund`. A sentence is no such list. */
function typedNames(text: string): string[] | undefined {
  const names = text.replace(/^\s*\[|\]\s*$/g, '').split(/[,;|\n]/)
  const isList = names.every((name) => /^\s*[\p{L}_][\p{L}\p{N}_.:-]*\s*$/u.test(name))
  return isList && !/^\s*(?:none|null|nan)\s*$/i.test(text) ? names.map((name) => name.trim()) : undefined
}

/** Whether a row says which calls it expects, well or badly. Any other value in that column is the user's own. */
export function expectsCalls({ expected_tool_calls }: Row): boolean {
  const given: unknown = expected_tool_calls
  if (typeof given === 'string') return /^\s*[[{]/.test(given) || typedNames(given) !== undefined
  return Array.isArray(given) || (isRecord(given) && partsOfCall(given).name !== undefined)
}

/** A list of expectations with each object in our form, whichever tool wrote it. A bad item stays, for its row's error. */
export function normalExpectations(given: unknown): unknown {
  const list = isRecord(given) && partsOfCall(given).name !== undefined ? [given] : given
  if (!Array.isArray(list)) return given
  return list.map((item) => {
    if (!isRecord(item) || isAsymmetric(item)) return item
    const { name, given: written } = partsOfCall(item)
    if (name === undefined) return item
    const expected = isBlank(written) ? {} : { arguments: parsedJson(written) }
    return withReadableMatchers({ ...item, name, ...expected })
  })
}

function toExpected(item: unknown, what: string): ExpectedToolCall {
  const { name, arguments: expected } = isRecord(item) ? item : { name: item, arguments: undefined }
  if (typeof name !== 'string' || !name.trim()) {
    throw new UsageError(`${what} names no tool: ${excerpt(valueText(item), 80)}. ${CURE}`)
  }
  if (typeof expected === 'string' && /^\s*[[{]/.test(expected)) {
    throw new UsageError(`${what} has arguments that are not JSON: ${excerpt(expected, 80)}. Correct them.`)
  }
  if (!isBlank(expected)) return { name: name.trim(), arguments: expected }
  const stray = isRecord(item) && Object.keys(item).find((key) => NOT_READ.test(key) && !isMissing(item[key]))
  if (stray) throw new UsageError(`${what} has "${stray}". Did you mean "arguments"?`)
  return { name: name.trim() }
}

/** Expectations in any form, checked. */
export function readExpectations(given: unknown, what: string): ExpectedToolCall[] {
  const list = normalExpectations(typeof given === 'string' ? (typedNames(given) ?? parsedJson(given)) : given)
  if (!Array.isArray(list)) {
    throw new UsageError(`${what} must be a list of calls, but it is ${excerpt(valueText(given), 80)}. ${CURE}`)
  }
  return Array.from(list, (item, at) => toExpected(item, `${what}, item ${at + 1}`))
}
