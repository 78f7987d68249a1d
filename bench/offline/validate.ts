import { type Weights, weigh } from '../../src/offline/verdict.ts'
import { fitLogistic } from './logistic.ts'
import { FOLDS, type Sample } from './samples.ts'

/** Enough to keep a rare feature's weight finite, and too little to move a common one's. */
const RIDGE = 0.0005

/** The features of the samples that no rule decides. */
export function featuresOf(samples: Sample[]): string[] {
  const reading = samples.find((sample) => 'features' in sample.reading)?.reading
  return reading && 'features' in reading ? Object.keys(reading.features) : []
}

/** Fits these features on the samples that no rule decides. Any other feature gets no weight. */
export function fit(samples: Sample[], names: string[]): Weights<string> {
  const points = samples.flatMap(({ reading, isYes, weight }) =>
    'features' in reading ? [{ values: names.map((name) => reading.features[name] ?? 0), isYes, weight }] : [],
  )
  const [bias = 0, ...weights] = fitLogistic(points, RIDGE).map((weight) => Number(weight.toFixed(2)))
  return { bias, ...Object.fromEntries(featuresOf(samples).map((name) => [name, weights[names.indexOf(name)] ?? 0])) }
}

/** How one source fares when each of its rows is judged by a fit that did not see it. */
export interface Validation {
  source: string
  passed: number
  caught: number
}

/** Cross-validates a choice of features. */
export function validate(samples: Sample[], names: string[]): Validation[] {
  const models = Array.from({ length: FOLDS }, (_, fold) =>
    fit(
      samples.filter((sample) => sample.fold !== fold),
      names,
    ),
  )
  return [...new Set(samples.map((sample) => sample.source))].map((source) => {
    const [passed = 0, caught = 0] = [true, false].map((label) => {
      const own = samples.filter((sample) => sample.source === source && sample.isYes === label)
      return (
        own.filter(({ reading, fold }) => weigh(reading, models[fold] ?? { bias: 0 }).score > 3 === label).length /
        own.length
      )
    })
    return { source, passed, caught }
  })
}
