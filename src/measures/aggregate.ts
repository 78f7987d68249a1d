import { columnPrefix } from '../judges/verdict.ts'
import { mean, wilson } from './intervals.ts'
import { errorsOf, hasError, type JudgeUsage, type RowResult } from './result.ts'
import type { GateOutcome, Measure, SetInfo, SetSummary } from './types.ts'
import { measureNames, OVERALL, RECALL, ratedValue } from './values.ts'

/** The app's measures, by their columns. */
export function agentColumns({ latencySeconds, tokens }: Partial<RowResult>): Record<string, number | undefined> {
  return {
    'agent/latency_seconds': latencySeconds,
    'agent/total_token_count': tokens?.total,
    'agent/total_input_token_count': tokens?.input,
    'agent/total_output_token_count': tokens?.output,
  }
}

function measure(name: string, results: readonly RowResult[], info: SetInfo, outcome: GateOutcome): Measure {
  const assessments = results.flatMap(({ judges }) => judges[name] ?? [])
  const rated = name === OVERALL || name === RECALL ? results : results.filter(({ judges }) => judges[name])
  const values = rated.flatMap((result) => ratedValue(result, name) ?? [])
  const type = assessments[0]?.type
  return {
    name,
    kind: name === RECALL ? 'recall' : type === 'RETRIEVAL' ? 'precision' : 'rate',
    type,
    by: [...new Set(assessments.map(({ by }) => by))],
    ...(values.length > 0 && { value: mean(values), interval: wilson(mean(values), values.length) }),
    rated: values.length,
    errors: name === OVERALL ? results.filter(hasError).length : assessments.filter(({ error }) => error).length,
    unstable: assessments.filter(({ unstable }) => unstable).length,
    threshold: info.spec.thresholds?.[name],
    change: outcome.comparison?.changes[name],
  }
}

function metricName({ name, kind, type = 'ANSWER' }: Measure): string {
  if (name === RECALL) return 'retrieval/ground_truth/document_recall/average'
  if (name === OVERALL) return 'response/overall_assessment/rating/percentage'
  return `${columnPrefix(name, type)}/${kind === 'precision' ? 'precision/average' : 'rating/percentage'}`
}

function metricsOf(measures: Measure[], results: readonly RowResult[]): Record<string, number> {
  const metrics: Record<string, number> = {}
  for (const entry of measures) if (entry.value !== undefined) metrics[metricName(entry)] = entry.value
  const measured = results.map(agentColumns)
  for (const column of Object.keys(agentColumns({}))) {
    const values = measured.flatMap((columns) => columns[column] ?? [])
    if (values.length > 0) metrics[`${column}/average`] = mean(values)
  }
  for (const { name, type, errors } of measures) if (type) metrics[`judge/${name}/error_count`] = errors
  return metrics
}

function usageOf(results: readonly RowResult[]): Record<string, JudgeUsage> {
  const total: Record<string, JudgeUsage> = {}
  for (const [model, usage] of results.flatMap((result) => Object.entries(result.usage ?? {}))) {
    const { notes: _, ...counts } = usage
    const sum = total[model]
    if (!sum) total[model] = counts
    else
      for (const key of Object.keys(counts) as (keyof typeof counts)[]) sum[key] = (sum[key] ?? 0) + (counts[key] ?? 0)
  }
  return total
}

/** Each distinct item with how often it occurs, most first. */
function tally<T>(items: T[], keyOf: (item: T) => string): (T & { rows: number })[] {
  const counts = new Map<string, T & { rows: number }>()
  for (const item of items) {
    const entry = counts.get(keyOf(item)) ?? { ...item, rows: 0 }
    entry.rows++
    counts.set(keyOf(item), entry)
  }
  return [...counts.values()].sort((a, b) => b.rows - a.rows)
}

/** The root cause of a row that was rated `no`. A row that is `no` only for an error has none. */
function realCause(result: RowResult): { cause: string }[] {
  const cause = result.overall.rootCause
  return cause && !errorsOf(result).some(([source]) => source === cause) ? [{ cause }] : []
}

/** Sums up a set's rows, beside what its gates gave. */
export function aggregate(info: SetInfo, results: readonly RowResult[], outcome: GateOutcome): SetSummary {
  // Elsewhere `overall` says whether a row went as expected, which is no quality of the app.
  const names = measureNames(results).filter((name) => info.kind === 'eval' || name !== OVERALL)
  const measures = names.map((name) => measure(name, results, info, outcome))
  const causes = results.flatMap(realCause)
  const errors = results.flatMap((result) => errorsOf(result).map(([source, message]) => ({ source, message })))
  const failed = results.filter(({ passed }) => !passed).length
  const guardrails = results.flatMap(({ guardrail }) => guardrail?.by ?? [])
  const modelNotes = results.flatMap(({ usage = {} }) => Object.values(usage).flatMap(({ notes = [] }) => notes))
  return {
    name: info.name,
    kind: info.kind,
    passed: failed === 0 && outcome.gates.every(({ passed }) => passed),
    partial: info.partial,
    rows: {
      total: info.size,
      run: results.length,
      failed,
      no: causes.length,
      errors: results.filter(hasError).length,
      unstable: results.filter(({ judges }) => Object.values(judges).some(({ unstable }) => unstable)).length,
    },
    judgedBy: [...new Set([...measures.flatMap(({ by }) => by), ...guardrails])],
    metrics: metricsOf(measures, results),
    measures,
    rootCauses: tally(causes, ({ cause }) => cause),
    errors: tally(errors, ({ source, message }) => `${source} ${message}`).slice(0, 20),
    usage: usageOf(results),
    ...outcome,
    notices: [...outcome.notices, ...new Set(modelNotes)],
  }
}
