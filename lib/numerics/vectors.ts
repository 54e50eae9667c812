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
