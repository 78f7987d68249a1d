import { readRows } from '../../files/load.ts'
import * as builtins from '../../judges/builtin/index.ts'
import { type Builtin, type Definition, definitionOf } from '../../judges/definition.ts'
import { addExamples, warnIfOneSided } from '../../judges/examples.ts'
import { hasInput, missingInput } from '../../judges/inputs.ts'
import { judgeOf } from '../../judges/verdict.ts'
import { OVERALL, RECALL } from '../../measures/values.ts'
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
export interface Seat {
  definition: Definition
  /** `always`: a missing input is an error. `able`: where the row has its inputs. `fitting`: where it also fits. */
  runs: 'always' | 'able' | 'fitting'
}

type PanelOptions = Pick<EvalOptions, 'metrics' | 'judges' | 'examples' | 'globalGuidelines' | 'thresholds'>

function checkDistinct(where: string, option: string, names: readonly string[]): void {
  const repeated = names.find((name, index) => names.indexOf(name) !== index)
  if (repeated) throw new UsageError(`${where}: "${option}" has ${repeated} twice. Leave one out, or rename it.`)
}

function checkMetrics(where: string, metrics: readonly unknown[]): void {
  if (!Array.isArray(metrics)) refuse(`${where}: "metrics"`, "a list of built-in judges' names", metrics)
  for (const name of metrics) {
    if (typeof name !== 'string') refuse(`${where}: each of "metrics"`, 'a name (judges go in "judges")', name)
    if (name === RECALL) throw new UsageError(`${where}: ${RECALL} is always measured. Take it out of "metrics".`)
    if (BUILTIN_NAMES.includes(name)) continue
    throw new UsageError(`${where}: unknown judge "${name}" in "metrics". ${suggest(name, BUILTIN_NAMES)}`)
  }
  checkDistinct(where, 'metrics', metrics)
}

function checkThresholdNames(where: string, names: string[], judges: string[]): void {
  const known = [...new Set([...judges, ...BUILTIN_NAMES, OVERALL, RECALL])]
  for (const name of names) {
    if (known.includes(name) || [GUIDELINES, GLOBAL_GUIDELINES].includes(judgeOf(name))) continue
    throw new UsageError(`${where}: unknown judge "${name}" in "thresholds". ${suggest(name, known)}`)
  }
}

function globalSeat(where: string, { globalGuidelines, metrics }: PanelOptions, base: Definition): Seat[] {
  const row = toRow({ guidelines: globalGuidelines }, `${where}: globalGuidelines`)
  if (!hasInput(row, 'guidelines')) {
    if (!metrics?.includes(GLOBAL_GUIDELINES)) return []
    throw new UsageError(`${where}: "metrics" has ${GLOBAL_GUIDELINES}, so the set needs "globalGuidelines".`)
  }
  const builtin = { ...(base.builtin as Builtin), guidelines: row.guidelines }
  return [{ definition: { ...base, name: GLOBAL_GUIDELINES, builtin, examples: [] }, runs: 'always' }]
}

function teach(where: string, seats: Seat[], examples: PanelOptions['examples']): Seat[] {
  if (examples === undefined) return seats
  const rows = readRows(examples, { where: `${where}: examples`, examples: true })
  const taught = seats.map((seat) => ({ ...seat, definition: addExamples(seat.definition, rows, where) }))
  const changed = taught.filter(({ definition }, index) => definition !== seats[index]?.definition)
  for (const { definition } of changed) warnIfOneSided(definition)
  if (rows.length > 0 && taught.every(({ definition }) => definition.examples.length === 0)) {
    warn(`${where}: no judge uses the examples. Each needs a column such as "response/llm_judged/NAME/rating".`)
  }
  return taught
}

/** The judges of a set, from its options, with their examples. */
export function choosePanel(where: string, options: PanelOptions): Seat[] {
  const { metrics, judges = [], thresholds = {} } = options
  if (metrics !== undefined) checkMetrics(where, metrics)
  if (!Array.isArray(judges)) refuse(`${where}: "judges"`, 'a list of judges', judges)
  const custom = judges.map((judge, index) => definitionOf(judge, `${where}: judges[${index}]`))
  const customNames = custom.map(({ name }) => name)
  checkDistinct(where, 'judges', customNames)
  checkThresholdNames(where, Object.keys(thresholds), customNames)

  const guidelineJudge = custom.find(({ name, builtin }) => builtin && name === GUIDELINES)
  const global = globalSeat(where, options, guidelineJudge ?? definitionOf(builtins.guideline_adherence, where))
  const gated = Object.keys(thresholds).map(judgeOf)
  const seats = Object.entries(builtins).flatMap(([name, judge]): Seat[] => {
    const definition = definitionOf(judge, name)
    const listed = (metrics as readonly string[] | undefined)?.includes(name)
    // Global guidelines are guidelines too, so a row with none of its own lacks nothing.
    if (listed) return [{ definition, runs: name === GUIDELINES && global.length > 0 ? 'able' : 'always' }]
    if (gated.includes(name)) return [{ definition, runs: 'able' }]
    return metrics === undefined && definition.builtin?.byDefault ? [{ definition, runs: 'fitting' }] : []
  })
  const kept = [...seats, ...global].filter(({ definition }) => !customNames.includes(definition.name))
  return teach(
    where,
    [...kept, ...custom.map((definition): Seat => ({ definition, runs: 'always' }))],
    options.examples,
  )
}

/** The judges that run on one row. */
export function judgesFor(panel: readonly Seat[], row: Row): Definition[] {
  const chosen = panel.filter(({ definition: { builtin, needs }, runs }) => {
    if (runs === 'always') return true
    return (runs === 'able' || builtin?.byDefault?.(row)) && !missingInput(row, needs)
  })
  return chosen.map(({ definition }) => definition)
}
