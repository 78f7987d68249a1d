import { count } from '../../support/text.ts'
import { dotted, whole } from './format.ts'
import type { ListedRow, RowList, SetView } from './types.ts'

/** Says that a list goes on. */
export function andMore(amount: number): string {
  return `and ${whole(amount)} more in report.html`
}

/**
 * The first rows of a list, for a report that is only text, and a line for the rest. Rows that are there for an error
 * are left out, since each error is shown once with its count.
 */
export function briefList({ rows, total }: RowList, most: number): { shown: ListedRow[]; rest?: string } {
  const shown = rows.filter(({ isError }) => !isError).slice(0, most)
  if (shown.length === total) return { shown }
  return { shown, rest: shown.length > 0 ? andMore(total - shown.length) : `${count(total, 'row')} in report.html` }
}

/** A set's facts, led by its root causes. A confusion matrix already counts those of a guardrail or a calibration. */
export function briefFacts({ kind, rootCauses, facts }: SetView): SetView['facts'] {
  if (rootCauses.length === 0 || kind === 'guardrail' || kind === 'calibration') return facts
  const text = dotted(...rootCauses.map(({ cause, rows }) => `${cause} ${whole(rows)}`))
  return [{ label: 'Root cause', text }, ...facts]
}
