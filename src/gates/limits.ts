import { exceeds, mean } from '../measures/intervals.ts'
import type { Gate } from '../results/gate.ts'
import type { RowResult } from '../results/row-result.ts'
import type { Limits } from '../results/set-info.ts'
import { count } from '../support/text.ts'
import { gateRows } from './gate-rows.ts'

const LIMITED = {
  latencySeconds: {
    of: ({ latencySeconds }: RowResult) => latencySeconds,
    text: (value: number) => `${Number(value.toPrecision(3))} s`,
    advice: '',
    adviceIfOver: ' Calls overlap, so time an app that computes in this process with appConcurrency: 1.',
  },
  totalTokens: {
    of: ({ tokens }: RowResult) => tokens?.total,
    text: (value: number) => count(Number(value.toFixed(1)), 'token'),
    advice: ' Return the whole result of the model, or { response, usage }.',
    adviceIfOver: '',
  },
} satisfies Record<keyof Limits, unknown>

/** The names that `limits` takes. */
export const LIMIT_NAMES = Object.keys(LIMITED) as (keyof Limits)[]

/** Holds the app's mean latency and tokens to their limits. A run that was not measured fails, or it could hide its cost. */
export function limitGates(limits: Limits = {}, results: readonly RowResult[]): Gate[] {
  return LIMIT_NAMES.flatMap((name): Gate | [] => {
    const limit = limits[name]
    if (limit === undefined) return []
    const { of, text, advice, adviceIfOver } = LIMITED[name]
    const gate = { kind: 'limit', passed: false } as const
    const unmeasured = results.filter((result) => (result.repeats ?? [result]).some((run) => of(run) === undefined))
    if (unmeasured.length > 0) {
      const message = `${name} has a limit, but was not measured on ${count(unmeasured.length, 'row')}.${unmeasured.some(({ appError }) => appError === undefined) ? advice : ''}`
      return { ...gate, message, ...gateRows(unmeasured, ({ appError }) => appError ?? 'Not measured.') }
    }
    const costOf = (result: RowResult): number => of(result) as number
    const average = mean(results.map(costOf))
    const passed = !exceeds(average, limit)
    const message = `${name} is ${text(average)} a row on average, ${passed ? 'within' : 'over'} its limit of ${text(limit)}.`
    if (passed) return { ...gate, passed, message }
    const over = results.filter((result) => costOf(result) > limit).sort((a, b) => costOf(b) - costOf(a))
    return { ...gate, message: message + adviceIfOver, ...gateRows(over, (result) => text(costOf(result))) }
  })
}
