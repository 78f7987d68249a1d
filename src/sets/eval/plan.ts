import { rowPasses } from '../../gates/policy.ts'
import { ratedNoRow } from '../../gates/thresholds.ts'
import { assess } from '../../judges/assess.ts'
import { hasInput } from '../../judges/inputs.ts'
import { judgeOf } from '../../judges/verdict.ts'
import { overallOf, type RowResult } from '../../measures/result.ts'
import type { GateSpec } from '../../measures/types.ts'
import { OVERALL, RECALL } from '../../measures/values.ts'
import type { Row } from '../../rows/row.ts'
import { refuse } from '../../support/checks.ts'
import { UsageError } from '../../support/errors.ts'
import { hash } from '../../support/hash.ts'
import { checkSetOptions, EVAL_OPTIONS, type EvalOptions, readGateSpec } from '../options.ts'
import type { Plan } from '../run.ts'
import { type Answer, callApp } from './call-app.ts'
import { choosePanel, judgesFor, type Seat } from './judges.ts'
import { readEvalRows } from './reading.ts'

/** The share of the expected documents that were retrieved. */
function documentRecall({ expected_retrieved_context: expected, retrieved_context: chunks }: Row): number | undefined {
  if (!expected?.length || !chunks) return undefined
  const wanted = new Set(expected.map(({ doc_uri }) => doc_uri))
  const found = new Set(chunks.map(({ doc_uri }) => doc_uri))
  return [...wanted].filter((uri) => found.has(uri)).length / wanted.size
}

/** A row as it would be if its app gave all that an app can. */
function atBest(row: Row): Row {
  return { ...row, response: '', retrieved_context: [] }
}

function checkThresholdsHaveRows(where: string, rows: Row[], panel: Seat[], { thresholds = {} }: GateSpec): void {
  for (const measure of Object.keys(thresholds)) {
    const rates = (row: Row): boolean =>
      measure === RECALL
        ? documentRecall(row) !== undefined
        : judgesFor(panel, row).some(({ name }) => measure === OVERALL || name === judgeOf(measure))
    if (!rows.some(rates)) throw new UsageError(`${where}: ${ratedNoRow(measure)}`)
  }
}

/** The judges that can run on these rows, whatever an app may add to them. */
function possibleJudges(panel: Seat[], rows: Row[]): Seat[] {
  const supplied = (need: string): boolean =>
    need === 'response' || need === 'retrieved_context' || rows.some((row) => hasInput(row, need))
  return panel.filter(({ definition, runs }) => runs === 'always' || definition.needs.every(supplied))
}

/** Checks an eval set's options and loads its rows. `extra` names options that the caller reads itself. */
export function planEval<Request>(
  name: string,
  options: EvalOptions<Request>,
  where: string,
  extra: string[] = [],
): Plan {
  checkSetOptions(where, options, [...EVAL_OPTIONS, ...extra])
  const { app } = options
  if (app !== undefined && typeof app !== 'function') refuse(`${where}: "app"`, 'a function', app)
  const spec = readGateSpec(where, options)
  const seats = choosePanel(where, options)
  const { rows, reading } = readEvalRows(
    where,
    options,
    seats.map(({ definition }) => definition),
    seats.some(({ runs }) => runs === 'fitting'),
  )
  checkThresholdsHaveRows(where, app ? rows.map(atBest) : rows, seats, spec)
  const panel = possibleJudges(seats, rows)
  const judges = panel.map(({ definition }) => definition)
  const guidelines = judges.find(({ builtin }) => builtin?.guidelines)?.builtin?.guidelines
  const plan: Plan = {
    kind: 'eval',
    name,
    rows,
    spec,
    options,
    judges,
    guidelines: guidelines && hash(JSON.stringify(guidelines), 12),
    reading,
    callsApp: app !== undefined,
    async runRow(input, context) {
      const answered: Answer = app
        ? await context.queue(() => callApp(app, input, plan.judges, context))
        : { row: input }
      const { row, appError } = answered
      const judges = appError === undefined ? await assess(judgesFor(panel, row), row, context) : {}
      const result: RowResult = { ...answered, judges, overall: overallOf(judges, appError), passed: false }
      if (appError === undefined) result.documentRecall = documentRecall(row)
      else result.unjudged = judgesFor(panel, atBest(input)).map(({ name }) => name)
      result.passed = rowPasses(result, context.info)
      return result
    },
  }
  return plan
}
