import type { RowResult } from './row-result.ts'
import type { GateSpec, SetInfo } from './set-info.ts'

/** The rows of each group. A row can be in several, or in none. */
export function rowsByGroup(results: readonly RowResult[]): Map<string, RowResult[]> {
  const rows = new Map<string, RowResult[]>()
  for (const result of results)
    for (const group of result.groups ?? []) rows.get(group)?.push(result) ?? rows.set(group, [result])
  return rows
}

/** A set as it is for a row of some groups, whose thresholds count as the set's own. Of several, the highest holds. */
export function infoFor(info: SetInfo, groups?: readonly string[]): SetInfo {
  if (!groups) return info
  const own = Object.entries(info.spec.groupThresholds ?? {}).filter(([group]) => groups.includes(group))
  if (own.length === 0) return info
  const thresholds = { ...info.spec.thresholds }
  for (const [name, least] of own.flatMap(([, each]) => Object.entries(each)))
    thresholds[name] = Math.max(least, thresholds[name] ?? 0)
  return { ...info, spec: { ...info.spec, thresholds } }
}

/** The measures that have a threshold, for the set or for any group. */
export function thresholdNames({
  thresholds = {},
  groupThresholds = {},
}: Pick<GateSpec, 'thresholds' | 'groupThresholds'>): string[] {
  return [...new Set([thresholds, ...Object.values(groupThresholds)].flatMap((each) => Object.keys(each)))]
}
