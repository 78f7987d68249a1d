import type { AppComparison, ComparedFigure, Difference } from '../../sets/apps/compare.ts'
import { percent } from '../../support/text.ts'
import { latency, NO_VALUE, points, whole } from './format.ts'
import type { AppsView, Line } from './types.ts'

interface Unit {
  value(amount: number): string
  change(amount: number): string
  /** The words for a rise and for a fall. */
  words: [string, string]
}

const signed =
  (show: (amount: number) => string) =>
  (amount: number): string =>
    /^0\b/.test(show(Math.abs(amount))) ? show(0) : `${amount > 0 ? '+' : '-'}${show(Math.abs(amount))}`
const duration = (seconds: number): string => (seconds < 0.001 ? `${Math.round(seconds * 1000)} ms` : latency(seconds))

const UNITS: Record<ComparedFigure['unit'], Unit> = {
  share: { value: percent, change: points, words: ['better', 'worse'] },
  seconds: { value: latency, change: signed(duration), words: ['slower', 'faster'] },
  tokens: { value: whole, change: signed(whole), words: ['more', 'fewer'] },
}

function differenceCells({ value, interval, certainty }: Difference, { change, words }: Unit): string[] {
  const word = words[value > 0 ? 0 : 1]
  const reading = { real: word, likely: `likely ${word}`, unclear: 'may be noise', same: 'same' }[certainty]
  return [change(value), interval?.map((end) => change(end)).join(' to ') ?? '', reading]
}

/** Several apps in one table: each figure is a heading, with a line for each app under it. */
export function appsView({ name, apps, sets, figures }: AppComparison, setNames: string[]): AppsView {
  const lines = figures.flatMap((figure): Line[] => [
    { name: figure.name, unit: figure.title, cells: ['', '', '', ''], isHeading: true },
    ...figure.apps.map(({ value, difference }, at) => {
      const unit = UNITS[figure.unit]
      const cells = difference ? differenceCells(difference, unit) : ['', '', '']
      return {
        name: apps[at] as string,
        cells: [value === undefined ? NO_VALUE : unit.value(value), ...cells],
        isIndented: true,
      }
    }),
  ])
  return {
    name,
    apps,
    sets: sets.map((set) => setNames.indexOf(set)),
    table: { title: 'app', columns: ['value', 'change', '95% CI', 'reading'], lines },
  }
}
