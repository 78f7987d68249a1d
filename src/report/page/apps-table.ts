import { dotted } from '../view/format.ts'
import type { AppsView, Line } from '../view/types.ts'
import { element, tag } from './dom.ts'

/** Only a difference that is surely real gets a colour. */
const TONES: Record<string, string> = {
  better: 'passed',
  faster: 'passed',
  fewer: 'passed',
  worse: 'failed',
  slower: 'failed',
  more: 'failed',
}

function appCell({ cells: [value, change, interval, reading] }: Line): HTMLElement {
  const isSame = !reading || reading === 'same'
  return element(
    'td',
    '',
    element('strong', '', value),
    ' ',
    reading && (isSame ? element('span', 'muted small', reading) : tag(TONES[reading] ?? '', reading)),
    !isSame && element('p', 'muted small', dotted(`change ${change}`, interval && `95% CI ${interval}`)),
  )
}

/** The apps' figures, with a column for each app: a page has the width for that, where a terminal does not. */
export function appsTable({ apps, table }: AppsView): HTMLElement {
  const body = element('tbody')
  for (const line of table.lines) {
    if (line.isHeading)
      body.append(
        element(
          'tr',
          '',
          element('th', { scope: 'row' }, line.name, line.unit && element('span', 'muted small', ` ${line.unit}`)),
        ),
      )
    else body.lastElementChild?.append(appCell(line))
  }
  const head = element('tr', '', element('td'), ...apps.map((app) => element('th', { scope: 'col' }, app)))
  return element('div', 'counts by-app', element('table', '', element('thead', '', head), body))
}
