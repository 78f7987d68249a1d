import { withExpectedCalls } from '../../dataset/agent-fields.ts'
import { type Case, withFields, withUse } from '../../dataset/case.ts'
import { endsUnanswered } from '../../dataset/conversation.ts'
import { withGroups } from '../../dataset/groups.ts'
import { readCases } from '../../dataset/load.ts'
import { referenceColumn, referenceNotices } from '../../dataset/references.ts'
import { withScripts } from '../../dataset/scripts.ts'
import {
  readsColumn,
  unreadColumns,
  warnOfAgentColumns,
  warnOfExpectedValues,
  warnOfLostReferences,
  warnOfNoReference,
} from '../../dataset/unread.ts'
import { shownInputs, variablesOf } from '../../judges/inputs.ts'
import type { GateSpec, Reading } from '../../results/set-info.ts'
import { type Notice, noticeText } from '../../rows/notices.ts'
import { hasReference } from '../../rows/row.ts'
import { callsIn } from '../../shapes/calls/calls.ts'
import { expectsCalls } from '../../shapes/calls/expected.ts'
import { nonAnswerNotices } from '../../shapes/reply/json.ts'
import { UsageError } from '../../support/errors.ts'
import { fieldsOf } from '../../support/record.ts'
import { excerpt } from '../../support/text.ts'
import { warn, withoutWarnings } from '../../support/warn.ts'
import type { SetOptions } from '../options.ts'
import type { SetJudge } from './select-judges.ts'

/** With no `metrics`, a row with no response would only be skipped by each judge, so it is refused here. */
function checkResponses(where: string, cases: readonly Case[]): void {
  // A trace that gives no response is its own row's error.
  const lacksResponse = ({ row, trace }: Case): boolean => row.response === undefined && !trace?.error
  const at = cases.findIndex(lacksResponse)
  if (at < 0) return
  const advice = 'Add one, map its column with "columns", or pass an "app" that answers.'
  if (
    !cases.every(
      (testCase) => lacksResponse(testCase) && (testCase.row.retrieved_context || expectsCalls(testCase.row)),
    )
  ) {
    throw new UsageError(
      `${where}: row ${at + 1} ("${excerpt((cases[at] as Case).row.request, 40)}") has no "response". ${advice}`,
    )
  }
  const judged = cases.some(({ row }) => expectsCalls(row)) ? 'tool calls and retrieval are' : 'retrieval is'
  warn(
    `${where}: no row has a "response", so only ${judged} judged. ${advice} If that is intended, list its judges in "metrics".`,
  )
}

/** Scorers read `expected` and `metadata`. An `expected` of `null` stays in the row, so that saved results have it. */
function withScoredColumns(testCase: Case): Case {
  const names = [...testCase.columns].filter(
    ([name, { use }]) => use === 'unread' && /^(?:expected|metadata)$/i.test(name),
  )
  const used = withUse(testCase, 'field', ...names.map(([name]) => name))
  return testCase.columns.get('expected')?.written === null ? withFields(used, { expected: null }) : used
}

/** Scorers take `expected` before a reference, and with no judge nothing else would read the column that the user chose. */
function checkOneExpected(where: string, cases: readonly Case[], chosen: string): void {
  if (!cases.some(({ columns }) => [...columns.keys()].some((name) => /^expected$/i.test(name)))) return
  throw new UsageError(
    `${where}: scorers get the column "expected", so "${chosen}" in "columns" would not be checked. Rename or remove one of them.`,
  )
}

function noticesOf(cases: readonly Case[], hasApp: boolean): Notice[] {
  const ofRow = ({ row, notices }: Case): Notice[] => {
    if (!hasApp) return [...notices, ...nonAnswerNotices(row.response)]
    return row.conversation && endsUnanswered(row.conversation)
      ? [...notices, { type: 'unanswered-turn' }]
      : [...notices]
  }
  return [...referenceNotices(cases, hasApp), ...cases.flatMap(ofRow)]
}

/** The notice where judges are told that no tool was called, and the only evidence is transcripts that never have a call. */
function callFreeNotices(cases: readonly Case[], judges: readonly SetJudge[]): Notice[] {
  if (cases.some(({ row }) => row.conversation && callsIn(row)?.length)) return []
  const isTold = ({ row, isCallFreeTranscript }: Case): boolean =>
    Boolean(isCallFreeTranscript) &&
    judges.some(
      ({ definition, runs }) =>
        shownInputs(definition, row).includes('tool_calls') && (runs !== 'default' || expectsCalls(row)),
    )
  return cases.some(isTold) ? [{ type: 'no-calls-in-conversations' }] : []
}

const scorerReads = (scorer: unknown): ((name: string) => boolean) =>
  readsColumn(fieldsOf(scorer).scorer ?? scorer, 'row')

/** The columns that a built-in judge checks by default, but not beside scorers. */
const JUDGE_OF_COLUMN = { expected_tool_calls: 'tool_call_correctness', guidelines: 'guideline_adherence' }

/** Warns of those columns where no scorer reads them either, and names them for the summary. */
function uncheckedByScorers(where: string, cases: readonly Case[], scorers: readonly unknown[]): { reading?: Reading } {
  const unchecked = Object.entries(JUDGE_OF_COLUMN).filter(
    ([name]) =>
      cases.some(({ row }) => row[name] !== undefined) && !scorers.some((scorer) => scorerReads(scorer)(name)),
  )
  for (const [name, judge] of unchecked)
    warn(
      `${where}: nothing checks "${name}". Beside "scorers", a judge runs only if it is named: add ${judge} to "metrics".`,
    )
  return unchecked.length > 0 ? { reading: { unread: unchecked.map(([name]) => name), guesses: [] } } : {}
}

/** An eval set's cases, and what its summary says of how they were read. */
export function readEvalData(
  where: string,
  {
    data,
    columns,
    sheet,
    app,
    setup,
    simulate,
    scorers = [],
  }: SetOptions & { app?: unknown; setup?: unknown; simulate?: unknown; scorers?: readonly unknown[] },
  { groupBy, groupThresholds = {} }: GateSpec,
  setJudges: readonly SetJudge[],
): { cases: readonly Case[]; reading?: Reading } {
  const judges = setJudges.map(({ definition }) => definition)
  const variables = judges.flatMap(variablesOf)
  const hasApp = app !== undefined
  const onlyScored = scorers.length > 0 && judges.length === 0
  const options = { variables, hasApp, simulates: Boolean(simulate), onlyScored }
  const checksCalls = judges.some(({ builtin }) => builtin?.inCode)

  const read = (): Case[] => readCases(data, { ...options, isEvalSet: true, columns, sheet, where: `${where}: data` })
  let cases: readonly Case[] = onlyScored ? withoutWarnings(read) : read()
  if (groupBy) cases = withGroups(cases, where, groupBy, Object.keys(groupThresholds))
  if (onlyScored && columns?.expected_response) checkOneExpected(where, cases, columns.expected_response)
  if (scorers.length > 0) cases = cases.map(withScoredColumns)
  if (checksCalls && !variables.includes('expected_tool_calls')) cases = withExpectedCalls(cases)
  if (hasApp) cases = withScripts(cases, where, options)
  else if (setJudges.some(({ runs }) => runs === 'default')) checkResponses(where, cases)
  if (onlyScored) return { cases, ...uncheckedByScorers(where, cases, scorers) }

  const unread = unreadColumns(cases)
  const inApp = (name: string): boolean => [app, setup].some((code) => readsColumn(code, 'row')(name))
  const inChecks = [
    ...judges.flatMap(({ check, when }) => [readsColumn(check), readsColumn(when)]),
    ...scorers.map(scorerReads),
  ]
  const prompted = judges.flatMap(({ paths = [], needs, builtin }) =>
    builtin?.readsSystemPrompt
      ? ['system_prompt', 'request.system']
      : [...paths, ...needs.filter((need) => need.includes('.'))],
  )
  for (const name of unread.keys()) {
    if (prompted.some((path) => `${path}.`.startsWith(`${name}.`))) unread.delete(name)
    // A check's `response` is the app's, and not the stored one.
    if (inApp(name) || (name !== 'response' && inChecks.some((reads) => reads(name)))) unread.delete(name)
  }
  const rows = cases.map(({ row }) => row)
  warnOfAgentColumns(where, [...unread.keys()], rows, checksCalls, hasApp)
  const needsReference = judges.some(({ needs }) => needs.includes('expected_response'))
  if (needsReference && rows.some(hasReference)) warnOfLostReferences(where, cases)
  const warned = needsReference && !rows.some(hasReference) ? warnOfNoReference(where, unread) : []
  // A set that names its judges may leave the reference out on purpose.
  if (needsReference) warnOfExpectedValues(where, new Map([...unread].filter(([name]) => !warned.includes(name))))

  const reading: Reading = {
    unread: [...unread.keys()],
    guesses: [
      ...new Set([...noticesOf(cases, hasApp), ...(hasApp ? [] : callFreeNotices(cases, setJudges))].map(noticeText)),
    ],
    ...(!needsReference && cases.some(referenceColumn) && { hasOptionalReference: true }),
  }
  return reading.unread.length + reading.guesses.length > 0 ? { cases, reading } : { cases }
}
