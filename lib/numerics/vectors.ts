/** The largest absolute entry, or NaN if any entry is NaN. */
export function maxNorm(x: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  return largest;
}

/** Σ a[k] b[k] over the length of `a`. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** The integers from 0 to count − 1. */
export function indices(count: number): number[] {
  return Array.from({ length: count }, (_, k) => k);
}

/** factor · Σ weights[i] rows[i]: a row vector times a matrix. */
export function combineRows(
  weights: ArrayLike<number>,
  rows: readonly Float64Array[],
  factor = 1,
): Float64Array {
  const sum = new Float64Array(rows[0].length);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const weight = factor * weights[i];
    for (let j = 0; j < sum.length; j++) sum[j] += weight * row[j];
  }
  return sum;
}

/** The Euclidean norm. */
export function euclideanNorm(x: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * x[i];
  return Math.sqrt(sum);
}
