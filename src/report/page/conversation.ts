import type { Row } from '../../rows/row.ts'
import { type Child, element, prose, section } from './dom.ts'
import { formedFields } from './fields.ts'

function turn(role: string, content: string, isResponse = false): HTMLElement {
  const side = role === 'user' || role === 'assistant' ? role : 'other'
  const label = element('p', 'muted small', isResponse ? `${role} · response` : role)
  return element('li', `turn ${side}${isResponse ? ' response' : ''}`, label, prose(content))
}

/** Whether rows have the same turns up to their request. With further user turns, each holds its own earlier answers. */
export function shareTurns(rows: Row[]): boolean {
  return new Set(rows.map(({ history, request }) => JSON.stringify([history, request]))).size <= 1
}

/** A row's request and response, as turns where more was said. `withResponse` is false where that is shown elsewhere. */
export function exchangeParts(row: Row, withResponse: boolean): Child[] {
  const { request, response } = row
  const { history = [], assistant_messages: said = [] } = formedFields(row)
  const before = said.at(-1) === response ? said.slice(0, -1) : said
  const isAnswered = withResponse && response !== undefined
  if (history.length + before.length === 0) {
    return [request && section('Request', prose(request)), isAnswered && section('Response', prose(response))]
  }
  const turns = element(
    'ol',
    'turns',
    ...history.map(({ role, content }) => turn(role, content)),
    request && turn('user', request),
    ...before.map((content) => turn('assistant', content)),
    isAnswered && turn('assistant', response, true),
  )
  return [section('Conversation', turns)]
}
