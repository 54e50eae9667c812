import { type Extended, type Real, zero } from "./extended.js";

/** Σ a[k] b[k] over the length of `a`. */
export function dotExtended(a: readonly Extended[], b: ArrayLike<Real>): Extended {
  let sum = zero;
  for (let k = 0; k < a.length; k++) sum = sum.add(a[k].mul(b[k]));
  return sum;
}

/** Σ c[k] xᵏ, by Horner's rule. */
export function hornerExtended(c: readonly Extended[], x: Real): Extended {
  return c.reduceRight((value, coefficient) => value.mul(x).add(coefficient), zero);
}

/**
 * The solver of a square system, by LU with partial pivoting on rows scaled to a largest entry of 1.
 * Undefined if a pivot of the scaled matrix is at most `smallestPivot`.
 */
export function factorExtended(
  matrix: readonly (readonly Extended[])[],
  smallestPivot = 0,
): ((rhs: readonly Extended[]) => Extended[]) | undefined {
  const size = matrix.length;
  const rows = matrix.map((row, origin) => ({
    origin,
    scale: Math.max(...row.map(({ hi }) => Math.abs(hi))) || 1,
    a: [...row],
  }));
  for (let k = 0; k < size; k++) {
    const pivot = (i: number): number => Math.abs(rows[i].a[k].hi) / rows[i].scale;
    let best = k;
    for (let i = k + 1; i < size; i++) if (pivot(i) > pivot(best)) best = i;
    if (!(pivot(best) > smallestPivot)) return undefined;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    for (const { a } of rows.slice(k + 1)) {
      a[k] = a[k].div(rows[k].a[k]);
      for (let j = k + 1; j < size; j++) a[j] = a[j].sub(a[k].mul(rows[k].a[j]));
    }
  }
  return (rhs) => {
    const x: Extended[] = [];
    for (const { a, origin } of rows) x.push(rhs[origin].sub(dotExtended(x, a)));
    for (let i = size - 1; i >= 0; i--) {
      const { a } = rows[i];
      for (let j = i + 1; j < size; j++) x[i] = x[i].sub(a[j].mul(x[j]));
      x[i] = x[i].div(a[i]);
    }
    return x;
  };
}
