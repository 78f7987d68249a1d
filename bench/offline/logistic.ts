/** One example for a fit. */
export interface Point {
  values: number[]
  isYes: boolean
  weight: number
}

/** Solves `matrix · x = vector` by elimination. The matrix is positive definite, so it needs no pivoting. */
function solve(matrix: number[][], vector: number[]): number[] {
  let rows = matrix.map((row, at) => [...row, vector[at] ?? 0])
  for (let column = 0; column < rows.length; column++) {
    const pivot = (rows[column] ?? []).map((value, _, row) => value / (row[column] ?? 1))
    rows = rows.map((row, at) =>
      at === column ? pivot : row.map((value, j) => value - (row[column] ?? 0) * (pivot[j] ?? 0)),
    )
  }
  return rows.map((row) => row.at(-1) ?? 0)
}

const STEPS = 8

/** The weights of a logistic regression with a ridge penalty, by Newton's method. The first is the bias. */
export function fitLogistic(points: Point[], ridge: number): number[] {
  const size = (points[0]?.values.length ?? 0) + 1
  const total = points.reduce((sum, { weight }) => sum + weight, 0)
  let weights = new Array<number>(size).fill(0)
  const rows = points.map(({ values, isYes, weight }) => ({ x: [1, ...values], isYes, weight }))
  for (let step = 0; step < STEPS; step++) {
    const gradient = weights.map((weight, at) => (at === 0 ? 0 : ridge * weight))
    const hessian = weights.map((_, i) => weights.map((_, j): number => (i === j && i > 0 ? ridge : 0)))
    for (const { x, isYes, weight } of rows) {
      const p = 1 / (1 + Math.exp(-x.reduce((sum, value, at) => sum + value * (weights[at] ?? 0), 0)))
      for (let i = 0; i < size; i++) {
        const row = hessian[i]
        if (!row || x[i] === 0) continue
        const scaled = (weight / total) * (x[i] ?? 0)
        gradient[i] = (gradient[i] ?? 0) + scaled * (p - Number(isYes))
        for (let j = 0; j < size; j++) row[j] = (row[j] ?? 0) + scaled * p * (1 - p) * (x[j] ?? 0)
      }
    }
    const change = solve(hessian, gradient)
    weights = weights.map((weight, at) => weight - (change[at] ?? 0))
  }
  return weights
}
