import * as builtins from '../../judges/builtin/index.ts'
import { definitionOf } from '../../judges/definition.ts'
import { judgeOf } from '../../judges/verdict.ts'
import { documentMeasureNamed, OTHER_MEASURES, recall } from '../../measures/list.ts'
import { refuse, suggest } from '../../support/checks.ts'
import { UsageError } from '../../support/errors.ts'

/** The judges that give a rating for each named list, as `JUDGE/GROUP`. */
const GROUPED = Object.entries(builtins).flatMap(([name, judge]) => {
  const globalName = definitionOf(judge, name).builtin?.globalName
  return globalName ? [name, globalName] : []
})
const BUILTIN_NAMES = [...new Set([...Object.keys(builtins), ...GROUPED])]

/** Refuses a name that an option has twice. */
export function checkDistinct(where: string, option: string, names: readonly string[]): void {
  const repeated = names.find((name, index) => names.indexOf(name) !== index)
  if (repeated) throw new UsageError(`${where}: "${option}" has ${repeated} twice. Leave one out, or rename it.`)
}

/** Refuses `metrics` that are not built-in judges' names. */
export function checkMetrics(where: string, metrics: readonly unknown[]): void {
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

/** Refuses a threshold that names no measure, no built-in and none of the set's `judges`. */
export function checkThresholdNames(where: string, names: string[], judges: string[]): void {
  const known = [...new Set([...judges, ...BUILTIN_NAMES, ...OTHER_MEASURES])]
  for (const name of names) {
    if (known.includes(name) || documentMeasureNamed(name) || GROUPED.includes(judgeOf(name))) continue
    throw new UsageError(`${where}: unknown judge "${name}" in "thresholds". ${suggest(name, known)}`)
  }
}
