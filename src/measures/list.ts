import { judgeOf } from '../judges/verdict.ts'
import type { RowResult } from '../results/row-result.ts'
import type { SetInfo } from '../results/set-info.ts'
import type { Row } from '../rows/row.ts'
import { DOCUMENT_SCORES, type DocumentMeasure, documentMeasure } from './documents.ts'
import { judgeMeasure } from './judge.ts'
import type { Measure } from './measure.ts'
import { overall } from './overall.ts'
import { scoreMeasure, scoreNames } from './score.ts'

/** The names of the measures that are not judges, as an error suggests them. */
export const OTHER_MEASURES = [
  overall.name,
  ...DOCUMENT_SCORES.flatMap(({ name, cutoff }) => [
    ...(cutoff === 'required' ? [] : [name]),
    ...(cutoff === 'never' ? [] : [`${name}@5`]),
  ]),
]

/** The measure of retrieval that has this name, such as `document_ndcg@5`, if there is one. */
export function documentMeasureNamed(name: string): DocumentMeasure | undefined {
  const [, base, cutoff] = /^(\w+)(?:@([1-9]\d*))?$/.exec(name) ?? []
  const score = DOCUMENT_SCORES.find((entry) => entry.name === base)
  if (!score || score.cutoff === (cutoff ? 'never' : 'required')) return undefined
  return documentMeasure(name, score, Number(cutoff ?? Number.POSITIVE_INFINITY))
}

/** Recall is measured wherever the data allows. The other measures of retrieval run only if a threshold names them. */
export const recall = documentMeasureNamed('document_recall') as DocumentMeasure

/** The measures of retrieval that a set's thresholds name. */
export function namedDocumentMeasures({ spec, judges }: SetInfo): DocumentMeasure[] {
  return Object.keys(spec.thresholds ?? {}).flatMap((name) =>
    name in judges ? [] : (documentMeasureNamed(name) ?? []),
  )
}

/** A row's retrieval scores, as the fields of its result. */
export function measureRow(row: Row, info: SetInfo): Pick<RowResult, 'documentRecall' | 'measures'> {
  const named = namedDocumentMeasures(info)
    .map((measure) => [measure.name, measure.of(row)])
    .filter(([name, value]) => name !== recall.name && value !== undefined)
  return { documentRecall: recall.of(row), ...(named.length > 0 && { measures: Object.fromEntries(named) }) }
}

/** A result's retrieval scores, by the measure's name. */
export function measuredValues({ documentRecall: value, measures }: RowResult): Record<string, number> {
  return { ...(value !== undefined && { [recall.name]: value }), ...measures }
}

/** The measure of this name. For a judge that `judges` does not list, the type is taken from the results. */
export function measureNamed(name: string, judges: SetInfo['judges'], results: readonly RowResult[]): Measure {
  if (name === overall.name) return overall
  const traits = judges[judgeOf(name)]
  if (traits?.isScorer || (!traits && results.some(({ scores }) => scores?.[name]))) return scoreMeasure(name, results)
  const type = traits?.type ?? results.find((result) => result.judges[name])?.judges[name]?.type
  if (type) return judgeMeasure(name, { type, strict: traits?.strict })
  return documentMeasureNamed(name) ?? judgeMeasure(name, { strict: traits?.strict })
}

/** Sorts measures' names for a report: the judges in root-cause order, then retrieval, then `overall`. */
export function inReportOrder(names: Iterable<string>, judges: SetInfo['judges']): string[] {
  const order = Object.keys(judges)
  const rank = (name: string): number => {
    const place = order.indexOf(judgeOf(name))
    if (place >= 0) return place
    return order.length + (name === overall.name ? 2 : Number(documentMeasureNamed(name) !== undefined))
  }
  return [...names].sort((a, b) => rank(a) - rank(b))
}

/** The measures that a set's rows have, and any `extra` ones, in the order of a report. */
export function measuresOf({ judges }: SetInfo, results: readonly RowResult[], extra: string[] = []): Measure[] {
  const names = new Set(extra.concat(scoreNames(results)))
  // Scorers with no `min` say neither yes nor no, and `overall` would then count only the errors.
  const all = Object.values(judges)
  const hasVerdicts = all.length === 0 || all.some(({ isScorer, threshold }) => !isScorer || threshold !== undefined)
  for (const result of results) {
    for (const name of Object.keys(result.judges)) names.add(name)
    for (const name of Object.keys(measuredValues(result))) names.add(name)
    if (hasVerdicts && result.overall.rating) names.add(overall.name)
  }
  return inReportOrder(names, judges).map((name) => measureNamed(name, judges, results))
}

/** `measuresOf` without `overall`, which in a guardrail or a calibration only says whether a row went as expected. */
export function judgeMeasuresOf(info: SetInfo, results: readonly RowResult[]): Measure[] {
  return measuresOf(info, results).filter(({ isSummary }) => !isSummary)
}
