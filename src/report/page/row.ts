import { measureNamed } from '../../measures/list.ts'
import { gatedReason } from '../../measures/measure.ts'
import { overall } from '../../measures/overall.ts'
import { hasError } from '../../measures/result.ts'
import { excerpt } from '../../support/text.ts'
import { STATUS_MARKS } from '../view/format.ts'
import { fellShort, reasonOf, titleOf } from '../view/rows.ts'
import { type Entry, isWorse } from './data.ts'
import { rowDetail } from './detail.ts'
import { element } from './dom.ts'

/** How a row is introduced. */
interface RowOptions {
  /** The line under its title. Default: why it fell short, or else its response. */
  detail?: string
  /** The judge whose rationale that line gives. */
  judge?: string
  namesSet?: boolean
}

function markOf({ result }: Entry): HTMLElement {
  const mark = (tone: string, ariaLabel: string, text: string): HTMLElement =>
    element('span', { className: `mark ${tone}`, role: 'img', ariaLabel, title: ariaLabel }, text)
  if (hasError(result)) return mark('partial', 'errored', '!')
  if (fellShort(result)) return mark('failed', 'failed', STATUS_MARKS.failed)
  if (result.overall.rating) return mark('passed', 'passed', STATUS_MARKS.passed)
  return mark('muted', 'not judged', STATUS_MARKS.partial)
}

function tagsOf({ result, flips, unpaired }: Entry): HTMLElement[] {
  const tag = (tone: string, text: string): HTMLElement => element('span', `tag ${tone}`, text)
  const own = flips.filter(({ measure }) => measure !== overall.name)
  return [
    own.some(isWorse) && tag('failed', 'worse'),
    own.some((flip) => !isWorse(flip)) && tag('passed', 'better'),
    own.some(({ status }) => status === 'flaky') && tag('partial', 'flaky'),
    unpaired && tag('', unpaired),
    !!result.retries && tag('partial', 'retried'),
    Object.values(result.judges).some(({ unstable }) => unstable) && tag('partial', 'unstable'),
  ].filter((node) => !!node)
}

/** A row as one line that opens. What is inside is built when it first does. */
export function rowItem(entry: Entry, { detail, judge, namesSet }: RowOptions): HTMLElement {
  const { result } = entry
  const isExplained = fellShort(result) || result.assertion || result.row.response === undefined
  const own = judge
    ? gatedReason(measureNamed(judge, {}, [result]), result)
    : isExplained
      ? reasonOf(result)
      : result.row.response
  const summary = element(
    'summary',
    '',
    markOf(entry),
    element(
      'span',
      'row-text',
      element('span', 'row-title', excerpt(titleOf(result), 300)),
      element('span', 'row-reason', detail ?? excerpt(own ?? '', 400)),
    ),
    element('span', 'tags', ...tagsOf(entry), namesSet && element('span', 'row-set', entry.setName)),
  )
  const item = element('details', 'row', summary)
  item.addEventListener('toggle', () => item.append(rowDetail(entry)), { once: true })
  return item
}
