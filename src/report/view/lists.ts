import { hasOwnId } from '../../dataset/ids.ts'
import { judgeOf } from '../../judges/verdict.ts'
import { overall } from '../../measures/overall.ts'
import type { Gate } from '../../results/gate.ts'
import { errorsOf, hasError, preferenceError, type RowResult } from '../../results/row-result.ts'
import type { SetReport, SetSummary } from '../../results/summary.ts'
import { count, excerpt } from '../../support/text.ts'
import { fellShort, reasonOf, titleOf } from './rows.ts'
import type { ListedRow, RowList } from './types.ts'

/** As many as a gate names. The page's filters reach the rest. */
const MAX_LISTED = 200

/** Both answers from a little before the first place where they differ, so that a short line shows the change. */
function answersOf({ row, earlier, privateBy }: RowResult): ListedRow['answers'] {
  if (earlier?.from !== 'baseline' || earlier.response === undefined || row.response === undefined) return undefined
  const [before, now] = [earlier.response, row.response]
  let same = 0
  while (same < before.length && before[same] === now[same]) same++
  const start = same > 40 ? before.lastIndexOf(' ', same - 20) + 1 : 0
  const from = (text: string): string => (start > 0 ? '…' : '') + (excerpt(text.slice(start), 200) || '(empty)')
  return [from(before), privateBy ? '(not repeated here; it is in the report)' : from(now)]
}

/** Whether a row is listed for an error: by `gate`, or else by its own outcome. */
function isListedForError(result: RowResult, gate?: Gate): boolean {
  const sources = errorsOf(result).map(([source]) => source)
  if (!gate && result.shortfall && !result.failedBy && preferenceError(result)) return true
  if (gate?.kind === 'errors' || sources.includes('app')) return sources.length > 0
  const givesRootCause = gate ? gate.kind === 'unpaired' || gate.measure === overall.name : !result.shortfall
  const cause = givesRootCause ? result.overall.rootCause : gate?.measure
  return sources.some((source) => source === cause || judgeOf(source) === cause)
}

function listed(results: readonly RowResult[], index: number, gate?: Gate, detail?: string): ListedRow {
  const result = results[index] as RowResult
  const reason = detail ?? reasonOf(result)
  // An id that is only a hash of the request tells a reader nothing.
  const id = !result.assertion && hasOwnId(result.row) ? `${excerpt(result.row.request_id, 40)}: ` : ''
  // A guardrail in plain code gives no rationale, so the text that it saw has to explain.
  const seen = result.guardrail && !result.guardrail.rationale && result.row.response
  return {
    index,
    name: `${id}${excerpt(titleOf(result), 120)}`,
    detail: excerpt(seen ? `${reason} Response: ${seen}` : reason, 400),
    isError: isListedForError(result, gate),
    // The answer that a strict judge rejected is another run's, and not the one that the row holds.
    answers: gate?.kind === 'strict' ? undefined : answersOf(result),
  }
}

function gateLists({ summary, results }: SetReport): RowList[] {
  const failed = summary.gates.filter(({ passed }) => !passed)
  if (failed.length === 0) return []
  const places = new Map(results.map(({ row }, index) => [row.request_id, index]))
  return failed.map((gate) => ({
    kind: 'gate',
    title: gate.message,
    total: gate.rowCount ?? 0,
    rows: (gate.rows ?? []).flatMap(({ id, detail }) => {
      const index = places.get(id)
      return index === undefined ? [] : listed(results, index, gate, detail)
    }),
  }))
}

function toleratedTitle({ kind }: SetSummary, rows: string, results: readonly RowResult[]): string {
  if (kind === 'calibration') return `${rows} where the judge and the label differ`
  const verdict = kind === 'guardrail' ? 'decided wrongly' : 'rated no'
  const causes = [!results.every(hasError) && verdict, results.some(hasError) && 'with an error']
  return `${rows} ${causes.filter(Boolean).join(' or ')}, left to the gates`
}

/** The rows that a reader should see. A row that a failed gate names is not named again. */
export function listsOf(report: SetReport): RowList[] {
  const { summary, results } = report
  const gates = gateLists(report)
  const named = new Set(gates.flatMap(({ rows }) => rows.map(({ index }) => index)))
  const groups = { failed: [] as number[], tolerated: [] as number[] }
  for (const [index, result] of results.entries()) {
    if (fellShort(result) && !named.has(index)) groups[result.passed ? 'tolerated' : 'failed'].push(index)
  }
  const list = (kind: keyof typeof groups, title: string): RowList => ({
    kind,
    title,
    total: groups[kind].length,
    rows: groups[kind].slice(0, MAX_LISTED).map((index) => listed(results, index)),
  })
  const { failed, tolerated } = groups
  const noun = `${named.size > 0 ? 'other ' : ''}${summary.kind === 'assertions' ? 'call' : 'row'}`
  const toleratedResults = tolerated.map((index) => results[index] as RowResult)
  const others = [
    list('failed', `${count(failed.length, noun)} failed`),
    list('tolerated', toleratedTitle(summary, count(tolerated.length, noun), toleratedResults)),
  ]
  return [...gates, ...others.filter(({ total }) => total > 0)]
}
