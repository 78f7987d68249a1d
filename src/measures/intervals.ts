import type { Interval, Rate } from './types.ts'

/** The normal quantile of a two-sided 95% interval. */
export const Z_95 = 1.959963984540054

/**
 * Wilson's score interval for a share of `size` rows. It serves a mean of values from 0 to 1 too, and is wider
 * than it need be there, since no such values vary more than zeros and ones do.
 */
export function wilson(share: number, size: number): Interval {
  const weight = Z_95 ** 2 / size
  const centre = (share + weight / 2) / (1 + weight)
  const half = (Z_95 * Math.sqrt((share * (1 - share) + weight / 4) / size)) / (1 + weight)
  return [share === 0 ? 0 : centre - half, share === 1 ? 1 : centre + half]
}

/** `count` in `of`, with its interval. */
export function rate(count: number, of: number): Rate {
  return of === 0 ? { count, of } : { count, of, value: count / of, interval: wilson(count / of, of) }
}

/** The mean of at least one number. */
export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length
}

/** Whether `a` is above `b` by more than rounding: ten times 0.1 must still reach 1. */
export function exceeds(a: number, b: number): boolean {
  return a - b > 1e-9
}
