import { claimOf } from '../rows/columns.ts'
import { type Chunk, type Guidelines, hasReference, type Row, textsIn } from '../rows/row.ts'
import { asWritten } from '../shapes/origin.ts'
import type { Definition } from './definition.ts'
import { judgeOf } from './verdict.ts'

const bullets = (items: readonly string[]): string => items.map((item) => `- ${item}`).join('\n')

/** A row's guidelines as lists by the name of their assessment: `JUDGE` or `JUDGE/GROUP`. */
export function guidelineGroups(name: string, guidelines: Guidelines | undefined): [string, string[]][] {
  if (!guidelines) return []
  const groups: [string, string[]][] = Array.isArray(guidelines)
    ? [[name, guidelines]]
    : Object.entries(guidelines).map(([group, list]) => [`${judgeOf(name)}/${group}`, list])
  return groups.filter(([, list]) => list.length > 0)
}

/** Where a variable is in a row: a column such as `context` takes its field's name when the row is read. */
function fieldFor(row: Row, variable: string): string {
  return Object.hasOwn(row, variable) ? variable : (claimOf(variable)?.field ?? variable)
}

/** Whether a row has an input. Chunks that are only URIs are nothing to judge, but `[]` is. */
export function hasInput(row: Row, variable: string): boolean {
  const name = fieldFor(row, variable)
  switch (name) {
    case 'request':
      return row.request !== ''
    case 'expected_response':
      return hasReference(row)
    case 'retrieved_context':
      return row.retrieved_context?.length === 0 || !!row.retrieved_context?.some((chunk) => 'content' in chunk)
    case 'guidelines':
      return guidelineGroups('', row.guidelines).length > 0
    default:
      return Object.hasOwn(row, name) && row[name] !== undefined && row[name] !== null
  }
}

/** The first of `needs` that a row lacks, in the words of an error message. */
export function missingInput(row: Row, needs: readonly string[]): string | undefined {
  const name = needs.find((need) => !hasInput(row, need))
  if (name === 'expected_response') return 'expected_response or expected_facts'
  if (name === 'retrieved_context' && row.retrieved_context) return 'content in its retrieved_context'
  return name
}

/** The row's `acceptable_responses`, where they are its reference. */
export function alternativesIn(row: Row): string[] | undefined {
  return row.expected_response === undefined && !row.expected_facts ? textsIn(row, 'acceptable_responses') : undefined
}

/** The row as a judge sees it. For one that sees the whole turn, the response is all that the assistant said. */
export function asSeenBy({ builtin }: Pick<Definition, 'builtin'>, row: Row): Row {
  const said = builtin?.seesWholeTurn && textsIn(row, 'assistant_messages')
  if (!said || row.response === undefined) return row
  // The response may have been replaced since, and must never go unseen.
  const text = said.join('\n\n')
  return { ...row, response: text.includes(row.response) ? text : `${text}\n\n${row.response}` }
}

/** The columns of the user's own that a judge's prompt names. */
export function variablesOf({ needs, builtin }: Pick<Definition, 'needs' | 'builtin'>): string[] {
  return builtin ? [] : needs
}

/** The inputs that a judge is shown. A built-in also sees the request wherever there is one. */
export function shownInputs({ needs, builtin }: Definition, row: Row): string[] {
  return builtin && row.request && !needs.includes('request') ? ['request', ...needs] : needs
}

/** The text of an input that the row is known to have. */
export function inputText(row: Row, variable: string, chunk?: Chunk): string {
  const name = fieldFor(row, variable)
  switch (name) {
    case 'expected_response': {
      const answers = alternativesIn(row)
      if (answers) return `Any one of these:\n${bullets(answers)}`
      return row.expected_facts?.length ? bullets(row.expected_facts) : (row.expected_response ?? '')
    }
    case 'retrieved_context':
      return (chunk ? [chunk] : (row.retrieved_context ?? [])).flatMap(({ content }) => content ?? []).join('\n\n')
    case 'guidelines':
      return bullets(guidelineGroups('', row.guidelines).flatMap(([, list]) => list))
    default: {
      const value = asWritten(row, name)
      return typeof value === 'object' ? JSON.stringify(value) : String(value)
    }
  }
}
