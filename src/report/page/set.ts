import type { Comparison } from '../../measures/types.ts'
import { count, percent } from '../../support/text.ts'
import { dotted, STATUS_MARKS, STATUS_WORDS, whole } from '../view/format.ts'
import type { ListedRow, RowList, SetView } from '../view/types.ts'
import { tableNode } from './chart.ts'
import type { Entry } from './data.ts'
import { button, type Child, element, pagedList } from './dom.ts'
import { type Filter, measuresOf } from './filter.ts'
import { rowItem } from './row.ts'

/** Shows those of the set's rows that fit a filter. */
type ShowRows = (filter: Partial<Filter>) => void

function causesNode({ rootCauses }: SetView, show: ShowRows): Child {
  const most = rootCauses[0]?.rows
  if (!most) return undefined
  const bars = rootCauses.map(({ cause, rows }) => {
    const bar = element('span', 'cause-bar')
    bar.style.width = percent(rows / most)
    return button('cause', () => show({ cause }), element('span', '', cause), element('span', '', bar), whole(rows))
  })
  return element('section', '', element('h3', '', 'Failures by root cause'), ...bars)
}

function factsNode({ facts }: SetView): Child {
  const pairs = facts.flatMap(({ label, text }) => [element('dt', '', label), element('dd', '', text)])
  return pairs.length > 0 && element('section', '', element('h3', '', 'This run'), element('dl', 'facts', ...pairs))
}

const fold = (title: string, ...children: Child[]): HTMLElement =>
  element('details', 'fold', element('summary', '', title), ...children)

function listNode({ kind, title, rows, total }: RowList, entries: Entry[], show: ShowRows): HTMLElement {
  const render = ({ index, detail }: ListedRow): HTMLElement => rowItem(entries[index] as Entry, { detail })
  const body = [
    rows.length > 0 && pagedList(rows, render, 3, 50),
    total > rows.length &&
      button('more', () => show({ state: 'Failed' }), `${whole(total)} in all: see the failed rows`),
  ]
  if (kind === 'tolerated') return fold(title, element('div', 'finding', ...body))
  return element('div', 'finding', element('p', 'callout failed', title), ...body)
}

/** Every id, where a notice names only the first few. */
function unpairedNodes(comparison: Comparison | null): Child[] {
  return (['added', 'edited', 'removed'] as const).map((how) => {
    const ids = comparison?.[how] ?? []
    return ids.length > 5 && fold(`All ${count(ids.length, `${how} row`)}`, element('p', 'prose', ids.join(', ')))
  })
}

/** A set's card: its outcome, its rates as a chart, and what went wrong. */
export function setCard(set: SetView, entries: Entry[], comparison: Comparison | null, show: ShowRows): HTMLElement {
  const { name, status, counts, file, passedGates } = set
  const judges = new Set(entries.flatMap(measuresOf))
  const nameOf = (judge: string): Child =>
    judges.has(judge) ? button('judge', () => show({ judge, state: 'Failed' }), judge) : judge
  const [main, ...tables] = set.tables
  const lists = (tolerated: boolean): HTMLElement[] =>
    set.lists.filter(({ kind }) => (kind === 'tolerated') === tolerated).map((list) => listNode(list, entries, show))
  const gates = passedGates.map(({ message }) => element('li', '', message))
  return element(
    'article',
    'card set',
    element(
      'header',
      '',
      element('h2', '', name),
      element('span', `tag ${status}`, `${STATUS_MARKS[status]} ${STATUS_WORDS[status]}`),
      element('p', 'muted', dotted(counts, file)),
    ),
    main && tableNode(main, nameOf),
    element('div', 'panels', ...tables.map((table) => tableNode(table, String)), causesNode(set, show), factsNode(set)),
    ...lists(false),
    ...set.errors.map((error) => element('p', 'callout partial', error)),
    element(
      'div',
      'remarks',
      ...set.notices.map((notice) => element('p', 'notice', notice)),
      ...unpairedNodes(comparison),
      ...lists(true),
      gates.length > 0 && fold(`${count(gates.length, 'gate')} passed`, element('ul', '', ...gates)),
    ),
  )
}
