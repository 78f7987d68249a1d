import { readRows } from '../../files/load.ts'
import * as builtins from '../../judges/builtin/index.ts'
import { checkToolCallOptions } from '../../judges/calls/rules.ts'
import { type Builtin, type Definition, definitionOf, findDefinition } from '../../judges/definition.ts'
import { addExamples, warnIfOneSided } from '../../judges/examples.ts'
import { asSeenBy, hasInput, missingInput, variablesOf, withToolResults } from '../../judges/inputs.ts'
import { judgeOf } from '../../judges/verdict.ts'
import { documentMeasureNamed, OTHER_MEASURES, recall } from '../../measures/list.ts'
import type { Row } from '../../rows/row.ts'
import { toRow } from '../../shapes/normalize.ts'
import { refuse, suggest } from '../../support/checks.ts'
import { UsageError } from '../../support/errors.ts'
import { warn } from '../../support/warn.ts'
import type { EvalOptions } from '../options.ts'

const GUIDELINES = 'guideline_adherence'
const GLOBAL_GUIDELINES = 'global_guideline_adherence'
const BUILTIN_NAMES = [...Object.keys(builtins), GLOBAL_GUIDELINES]

/** A judge of a set, and the rows that it runs on. */
export interface SetJudge {
  definition: Definition
  /** `always`: a missing input is an error. `able`: where the row has its inputs. `fitting`: where it also fits. */
  runs: 'always' | 'able' | 'fitting'
}

type JudgeOptions = Pick<
  EvalOptions,
  'metrics' | 'judges' | 'examples' | 'globalGuidelines' | 'thresholds' | 'toolCalls'
>

function checkDistinct(where: string, option: string, names: readonly string[]): void {
  const repeated = names.find((name, index) => names.indexOf(name) !== index)
  if (repeated) throw new UsageError(`${where}: "${option}" has ${repeated} twice. Leave one out, or rename it.`)
}

function checkMetrics(where: string, metrics: readonly unknown[]): void {
  if (!Array.isArray(metrics)) refuse(`${where}: "metrics"`, "a list of built-in judges' names", metrics)
  for (const name of metrics) {
    if (typeof name !== 'string') refuse(`${where}: each of "metrics"`, 'a name (judges go in "judges")', name)
    if (documentMeasureNamed(name)) {
      const when = name === recall.name ? 'is always measured' : 'is measured where "thresholds" names it'
      throw new UsageError(`${where}: ${name} ${when}. Take it out of "metrics".`)
    }
    if (BUILTIN_NAMES.includes(name)) continue
    throw new UsageError(`${where}: unknown judge "${name}" in "metrics". ${suggest(name, BUILTIN_NAMES)}`)
  }
  checkDistinct(where, 'metrics', metrics)
}

function checkThresholdNames(where: string, names: string[], judges: string[]): void {
  const known = [...new Set([...judges, ...BUILTIN_NAMES, ...OTHER_MEASURES])]
  for (const name of names) {
    if (known.includes(name) || documentMeasureNamed(name) || [GUIDELINES, GLOBAL_GUIDELINES].includes(judgeOf(name)))
      continue
    throw new UsageError(`${where}: unknown judge "${name}" in "thresholds". ${suggest(name, known)}`)
  }
}

function globalJudge(where: string, { globalGuidelines, metrics }: JudgeOptions, base: Definition): SetJudge[] {
  const row = toRow({ guidelines: globalGuidelines }, `${where}: globalGuidelines`)
  if (!hasInput(row, 'guidelines')) {
    if (!metrics?.includes(GLOBAL_GUIDELINES)) return []
    throw new UsageError(`${where}: "metrics" has ${GLOBAL_GUIDELINES}, so the set needs "globalGuidelines".`)
  }
  const builtin = { ...(base.builtin as Builtin), guidelines: row.guidelines }
  return [{ definition: { ...base, name: GLOBAL_GUIDELINES, builtin, examples: [] }, runs: 'always' }]
}

function withExamples(where: string, chosen: SetJudge[], examples: JudgeOptions['examples']): SetJudge[] {
  if (examples === undefined) return chosen
  const rows = readRows(examples, { where: `${where}: examples`, examples: true })
  const extended = chosen.map((judge) => ({ ...judge, definition: addExamples(judge.definition, rows, where) }))
  const changed = extended.filter(({ definition }, index) => definition !== chosen[index]?.definition)
  for (const { definition } of changed) warnIfOneSided(definition)
  if (rows.length > 0 && extended.every(({ definition }) => definition.examples.length === 0)) {
    warn(`${where}: no judge uses the examples. Each needs a column such as "response/llm_judged/NAME/rating".`)
  }
  return extended
}

/** The judges of a set, from its options, with their examples. */
export function chooseJudges(where: string, options: JudgeOptions): SetJudge[] {
  const { metrics, judges = [], thresholds = {}, toolCalls } = options
  if (toolCalls !== undefined) checkToolCallOptions(`${where}: "toolCalls"`, toolCalls)
  if (metrics !== undefined) checkMetrics(where, metrics)
  if (!Array.isArray(judges)) refuse(`${where}: "judges"`, 'a list of judges', judges)
  const custom = judges.map((judge, index) => definitionOf(judge, `${where}: judges[${index}]`))
  const customNames = custom.map(({ name }) => name)
  checkDistinct(where, 'judges', customNames)
  checkThresholdNames(where, Object.keys(thresholds), customNames)

  const guidelineJudge = custom.find(({ name, builtin }) => builtin && name === GUIDELINES)
  const global = globalJudge(where, options, guidelineJudge ?? definitionOf(builtins.guideline_adherence, where))
  const gated = Object.keys(thresholds).map(judgeOf)
  const chosen = Object.entries(builtins).flatMap(([name, judge]): SetJudge[] => {
    const definition = definitionOf(judge, name)
    const listed = (metrics as readonly string[] | undefined)?.includes(name)
    // Global guidelines are guidelines too, so a row with none of its own lacks nothing.
    if (listed) return [{ definition, runs: name === GUIDELINES && global.length > 0 ? 'able' : 'always' }]
    if (gated.includes(name)) return [{ definition, runs: 'able' }]
    // A column that a prompt lists among its variables is the user's own, and asks for no judge.
    const isTaken = definition.builtin?.inCode && custom.flatMap(variablesOf).includes('expected_tool_calls')
    return metrics === undefined && definition.builtin?.byDefault && !isTaken ? [{ definition, runs: 'fitting' }] : []
  })
  const kept = [...chosen, ...global].filter(({ definition }) => !customNames.includes(definition.name))
  // A judge that takes a built-in's name takes its place in the order of blame too, and its strictness.
  const own = custom.map((definition): SetJudge => {
    const strict = definition.strict ?? builtinNamed(definition.name)?.strict
    return { definition: strict === definition.strict ? definition : { ...definition, strict }, runs: 'always' }
  })
  const rank = ({ definition: { name, builtin } }: SetJudge): number =>
    (builtin ?? builtinNamed(name)?.builtin)?.blame ?? Number.MAX_SAFE_INTEGER
  // A judge's own rules come before the set's.
  const withRules = (judge: SetJudge): SetJudge =>
    toolCalls && judge.definition.builtin?.inCode ? { ...judge, definition: { toolCalls, ...judge.definition } } : judge
  return withExamples(
    where,
    [...kept, ...own].map(withRules).sort((a, b) => rank(a) - rank(b)),
    options.examples,
  )
}

/** The built-in judge of this name, if there is one. */
export function builtinNamed(name: string): Definition | undefined {
  return findDefinition((builtins as Record<string, unknown>)[name])
}

/** Whether the set holds a row to its tools' results. Such a row has not lost its context, and needs no retrieval. */
function isGroundedInTools(judges: readonly SetJudge[], row: Row): boolean {
  const isNamed = ({ definition, runs }: SetJudge): boolean =>
    runs !== 'fitting' && !!definition.builtin?.readsToolResults
  return judges.some(isNamed) && withToolResults(row) !== row
}

/** The judges that run on one row, and those that would have but for an input that it lacks. */
export function judgesFor(
  judges: readonly SetJudge[],
  row: Row,
): { running: Definition[]; skipped?: Record<string, string> } {
  const running: Definition[] = []
  let skipped: Record<string, string> | undefined
  for (const { definition, runs } of judges) {
    if (runs === 'fitting' && !definition.builtin?.byDefault?.(row)) continue
    // Only a judge that is named takes tools' results for context.
    const lacks =
      runs === 'always' ? undefined : missingInput(runs === 'able' ? asSeenBy(definition, row) : row, definition.needs)
    // An app that stops recording its calls must not drop out of the rate.
    if (!lacks || lacks === 'tool_calls') running.push(definition)
    else if (
      !(definition.builtin?.judgesEmptyContext && lacks.endsWith('retrieved_context') && isGroundedInTools(judges, row))
    ) {
      skipped = { ...skipped, [definition.name]: lacks }
    }
  }
  return { running, skipped }
}
