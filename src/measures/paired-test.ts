/** Every share with a denominator of up to 12 is a whole number of these steps; others are rounded to one. */
const STEPS = 27_720
/** The most additions that the exact test may take, about a third of a second. */
const EXACT_BUDGET = 1e8

/** The chance of at least `worse` heads in `worse + better` tosses of a fair coin: the exact McNemar test. */
export function signTest(worse: number, better: number): number {
  const tosses = worse + better
  let logTerm = -tosses * Math.LN2
  let p = 0
  for (let tails = 0; tails <= better; tails++) {
    p += Math.exp(logTerm)
    logTerm += Math.log((tosses - tails) / (tails + 1))
  }
  return Math.min(1, p)
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b)
}

/** The normal distribution's upper tail, by Abramowitz and Stegun's 26.2.17 (error under 1e-7). */
function normalTail(z: number): number {
  if (z < 0) return 1 - normalTail(-z)
  const t = 1 / (1 + 0.2316419 * z)
  const series = [1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.31938153].reduce((sum, b) => (sum + b) * t, 0)
  return (series * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI)
}

/**
 * Fisher's paired randomisation test: the chance of so large a total drop if each row's change were as likely up as
 * down. On yes/no ratings it is the sign test. It is exact, unless that would take too long, which needs hundreds of
 * changed rows; by then the normal curve is close.
 */
export function pairedTest(drops: readonly number[]): number {
  const steps = drops.map((drop) => Math.round(drop * STEPS)).filter((drop) => drop !== 0)
  const unit = steps.reduce((divisor, drop) => greatestDivisor(divisor, Math.abs(drop)), 0)
  const sizes = steps.map((drop) => Math.abs(drop) / unit)
  const gained = steps.reduce((sum, drop) => sum + Math.max(0, -drop) / unit, 0)
  if (sizes.every((size) => size === 1)) return signTest(sizes.length - gained, gained)

  if (sizes.length * gained > EXACT_BUDGET) {
    const total = sizes.reduce((sum, size) => sum + size, 0)
    const spread = Math.sqrt(sizes.reduce((sum, size) => sum + size * size, 0))
    return normalTail((total - 2 * gained - 1) / spread)
  }
  // chance[g]: the chance that the rows so far gain exactly g. More than was seen is never needed.
  const chance = new Float64Array(gained + 1)
  chance[0] = 1
  for (const size of sizes) {
    for (let gain = gained; gain >= 0; gain--) {
      chance[gain] = ((chance[gain] as number) + (gain >= size ? (chance[gain - size] as number) : 0)) / 2
    }
  }
  return Math.min(
    1,
    chance.reduce((sum, part) => sum + part, 0),
  )
}

/** Holm's correction: p-values that can each be held against one `alpha`, in the order given. */
export function holm(ps: readonly number[]): number[] {
  const corrected = [...ps]
  let floor = 0
  const ranked = ps.map((p, index) => ({ p, index })).sort((a, b) => a.p - b.p)
  for (const [rank, { p, index }] of ranked.entries()) {
    floor = Math.max(floor, Math.min(1, p * (ps.length - rank)))
    corrected[index] = floor
  }
  return corrected
}

/** The fewest rows that must get worse, with none better, before the test can fire. */
export function fewestFlips(alpha: number, judges: number): number {
  return Math.floor(Math.log2(judges / alpha)) + 1
}
