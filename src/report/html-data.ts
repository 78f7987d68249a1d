import { definitionOf } from '../judges/definition.ts'
import { missingInput } from '../judges/inputs.ts'
import type { SetReport, SpoiledRow } from '../measures/summary.ts'
import type { Row } from '../rows/row.ts'
import { FAULTS, type SabotageKind } from '../sets/sabotage/faults.ts'
import type { Miss, PageData } from './page-data.ts'
import type { RunView } from './view/types.ts'

/** The example is for a judge whose job this fault is: to teach `safety` that a refusal is a `no` would spoil it. */
function missOf({ kind, change, advice, result }: SpoiledRow): Miss {
  const catchers = (FAULTS[kind as SabotageKind]?.catchers() ?? []).map((judge) => definitionOf(judge, judge.name))
  const judge =
    catchers.find(({ name }) => result.judges[name]) ??
    catchers.find(({ needs }) => !missingInput(result.row, needs)) ??
    catchers[0]
  return { kind, change, advice, judge: judge && { name: judge.name, type: judge.type } }
}

/** What an app said and did. A tool's result is not its doing. */
function answerOf({ response, tool_calls: calls }: Row): string {
  return JSON.stringify([response, Array.isArray(calls) && calls.map((call) => [call?.name, call?.arguments])])
}

/** It is worked out here because a large page lists its rows with their texts cut short. */
function differentAnswers(reports: (SetReport | undefined)[]): string[] {
  const first = new Map<string, string>()
  const different = new Set<string>()
  for (const { row } of reports.flatMap((report) => report?.results ?? [])) {
    if (!first.has(row.request_id)) first.set(row.request_id, answerOf(row))
    else if (first.get(row.request_id) !== answerOf(row)) different.add(row.request_id)
  }
  return [...different]
}

/** What the page needs beside the rows. */
export function pageData(run: RunView, reports: readonly SetReport[]): PageData {
  return {
    run,
    comparisons: reports.map(({ summary }) => summary.comparison ?? null),
    misses: reports.map(({ missed = [] }) => missed.map(missOf)),
    differentAnswers: run.apps.map(({ sets }) => differentAnswers(sets.map((set) => reports[set]))),
  }
}
