import { readableBaseline } from '../../gates/baseline-file.ts'
import { isStrict, withOutcome } from '../../gates/policy.ts'
import { ratedNoRow } from '../../gates/thresholds.ts'
import { assess } from '../../judges/assess.ts'
import { hasInput } from '../../judges/inputs.ts'
import { judgeOf } from '../../judges/verdict.ts'
import { documentMeasureNamed, measureRow } from '../../measures/list.ts'
import { overall } from '../../measures/overall.ts'
import type { RowResult } from '../../measures/result.ts'
import type { GateSpec } from '../../measures/types.ts'
import type { Row } from '../../rows/row.ts'
import { refuse } from '../../support/checks.ts'
import { UsageError } from '../../support/errors.ts'
import { hash } from '../../support/hash.ts'
import { checkSetOptions, EVAL_OPTIONS, type EvalOptions, readGateSpec } from '../options.ts'
import type { Plan, RowContext } from '../plan.ts'
import { readSabotageOption } from '../sabotage/options.ts'
import { type Answer, callApp } from './call-app.ts'
import { closeContext, judgeAgainstNothing, judgeSkipped, namedForContext } from './empty-context.ts'
import { chooseJudges, judgesFor, type SetJudge } from './judges.ts'
import { readEvalRows } from './reading.ts'
import { joinRepeats, repeatContext } from './repeats.ts'
import { confirmFlips, type RunAgain, recordRuns } from './reruns.ts'

/** A row as it would be if its app gave all that an app can. */
function atBest(row: Row): Row {
  return { ...row, response: '', retrieved_context: [] }
}

function checkThresholdsHaveRows(where: string, rows: Row[], judges: SetJudge[], { thresholds = {} }: GateSpec): void {
  for (const name of Object.keys(thresholds)) {
    const rates = (row: Row): boolean =>
      documentMeasureNamed(name)?.of(row) !== undefined ||
      judgesFor(judges, row).running.some((judge) => name === overall.name || judge.name === judgeOf(name))
    if (!rows.some(rates)) throw new UsageError(`${where}: ${ratedNoRow(name)}`)
  }
}

/** The judges that can run on these rows, whatever an app may add to them. */
function possibleJudges(judges: SetJudge[], rows: Row[]): SetJudge[] {
  const supplied = (need: string): boolean =>
    need === 'response' || need === 'retrieved_context' || rows.some((row) => hasInput(row, need))
  return judges.filter(({ definition, runs }) => runs === 'always' || definition.needs.every(supplied))
}

/** Judges what the app gave for `input`. */
async function judgeAnswer(judges: SetJudge[], input: Row, answer: Answer, context: RowContext): Promise<RowResult> {
  const { info } = context
  const { row, appError } = answer
  if (appError !== undefined) {
    const unjudged = judgesFor(judges, atBest(input)).running.map(({ name }) => name)
    return withOutcome({ ...answer, judges: {}, unjudged }, info)
  }
  const againstNothing = namedForContext(judges, row, info)
  const { running, skipped } = judgesFor(judges, row)
  const assessed = await assess(
    running.filter((judge) => !againstNothing.includes(judge)),
    row,
    context,
  )
  const result = withOutcome(
    { ...answer, judges: assessed, ...measureRow(row, info), ...(skipped && { skipped }) },
    info,
  )
  return judgeAgainstNothing(result, againstNothing, context)
}

/** The answer of an earlier attempt that a strict judge has yet to rate. A new one must not take its place unseen. */
function unratedAnswer(earlier: RowResult | undefined, { info }: RowContext): Answer | undefined {
  if (!Object.entries(earlier?.judges ?? {}).some(([name, { error }]) => error && isStrict(info, name)))
    return undefined
  const { row, latencySeconds, tokens, storedContext, unread } = earlier as RowResult
  return { row, latencySeconds, tokens, storedContext, unread }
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
  const chosen = chooseJudges(where, options)
  const { rows, reading } = readEvalRows(
    where,
    options,
    chosen.map(({ definition }) => definition),
    chosen.some(({ runs }) => runs === 'fitting'),
  )
  checkThresholdsHaveRows(where, app ? rows.map(atBest) : rows, chosen, spec)
  spec.sabotage = readSabotageOption(where, options.sabotage, rows, app !== undefined)
  const judges = possibleJudges(chosen, rows).map(({ definition }) => definition)
  const guidelines = judges.find(({ builtin }) => builtin?.guidelines)?.builtin?.guidelines

  const runOnce: Plan['runRow'] = async (input, context, earlier) => {
    const answer =
      unratedAnswer(earlier, context) ??
      (app ? await context.queue(() => callApp(app, input, judges, context)) : { row: input })
    return judgeAnswer(chosen, input, answer, context)
  }
  const runRepeats: Plan['runRow'] = async (input, context, earlier) => {
    const runs = Array.from({ length: spec.repeat as number }, (_, at) =>
      runOnce(input, repeatContext(context, at), earlier?.repeats?.[at]),
    )
    return joinRepeats(await Promise.all(runs), context.info)
  }
  const runRow = spec.repeat ? runRepeats : runOnce
  return {
    kind: 'eval',
    name,
    rows,
    spec,
    options,
    judges,
    guidelines: guidelines && hash(JSON.stringify(guidelines), 12),
    reading,
    callsApp: app !== undefined,
    runRow,
    judgeRow(row, context, reads) {
      const concerned = chosen.filter(({ definition }) => reads(definition))
      return judgeAnswer(concerned, row, { row }, context)
    },
    async close(closing) {
      const { info, store } = closing
      const baseline = spec.baseline && store.mode !== 'all' ? readableBaseline(store.dir, info) : undefined
      const hasContext = await closeContext(
        closing,
        judges,
        baseline,
        rows.some((row) => hasInput(row, 'retrieved_context')),
      )
      const runAgain: RunAgain = async (input, context) => {
        const result = await runRow(input, context)
        return hasContext ? judgeSkipped(result, judges, context) : result
      }
      if (baseline) await confirmFlips(closing, baseline, runAgain)
      else if (spec.baseline) await recordRuns(closing, runAgain)
    },
  }
}
