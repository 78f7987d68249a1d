import { byImportance, STATUS_MARKS } from '../view/format.ts'
import { readPage } from './data.ts'
import { button, element } from './dom.ts'
import { explorer } from './explorer.ts'
import { listenToKeys } from './keys.ts'
import { setCard } from './set.ts'

const { run, entries, comparisons } = readPage()
const rows = explorer(run, entries.flat())

const cards = run.sets
  .map((set, index) => ({
    set,
    node: setCard(set, entries[index] ?? [], comparisons[index] ?? null, (filter) =>
      rows.show({ ...filter, set: String(index) }),
    ),
  }))
  .sort((a, b) => byImportance(a.set, b.set))

const links = cards.map(({ set: { name, status }, node }) =>
  button('', () => node.scrollIntoView(), element('span', status, STATUS_MARKS[status]), ` ${name}`),
)

const header = element(
  'header',
  'top',
  element('p', 'brand', 'expect-judge'),
  element(
    'h1',
    '',
    element('span', { className: run.status, ariaHidden: 'true' }, `${STATUS_MARKS[run.status]} `),
    run.headline,
  ),
  element(
    'nav',
    '',
    ...(links.length > 1 ? links : []),
    button('link', () => rows.show({}), 'Go to the rows'),
  ),
  run.failure && element('p', 'callout failed', run.failure),
  run.offlineNotice && element('p', 'callout', run.offlineNotice),
)

document
  .getElementById('waiting')
  ?.replaceWith(element('main', '', header, ...cards.map(({ node }) => node), rows.node))
listenToKeys(rows.focusSearch)
