/** Writes the Jacobi polynomials Pₖ^(a,b)(x) of [−1, 1], for k = 0 … out.length − 1, to `out`. */
export function jacobiPolynomials(a: number, b: number, x: number, out: Float64Array): void {
  if (out.length > 0) out[0] = 1;
  if (out.length > 1) out[1] = ((a + b + 2) * x + a - b) / 2;
  for (let k = 2; k < out.length; k++) {
    const c = 2 * k + a + b;
    const current = (c - 1) * (c * (c - 2) * x + a * a - b * b) * out[k - 1];
    const previous = 2 * (k + a - 1) * (k + b - 1) * c * out[k - 2];
    out[k] = (current - previous) / (2 * k * (k + a + b) * (c - 2));
  }
}

/** Writes the Legendre polynomials shifted to [0, 1], Pₖ(2x − 1) for k = 0 … out.length − 1, to `out`. */
export function legendrePolynomials(x: number, out: Float64Array): void {
  const z = 2 * x - 1;
  if (out.length > 0) out[0] = 1;
  if (out.length > 1) out[1] = z;
  for (let k = 2; k < out.length; k++) {
    out[k] = ((2 * k - 1) * z * out[k - 1] - (k - 1) * out[k - 2]) / k;
  }
}

/** The shifted Legendre coefficients of the integral from 0 of a series with coefficients `c`. */
export function integrateLegendre(c: ArrayLike<number>): Float64Array {
  const integral = new Float64Array(c.length + 1);
  for (let k = 0; k < c.length; k++) {
    // ∫₀ˣ Pₖ = (Pₖ₊₁ − Pₖ₋₁)/(4k + 2), with P₋₁ = −P₀.
    const share = c[k] / (4 * k + 2);
    integral[k + 1] += share;
    if (k === 0) integral[0] += share;
    else integral[k - 1] -= share;
  }
  return integral;
}

/** The shifted Legendre coefficients of the derivative of a series with coefficients `c`. */
export function differentiateLegendre(c: ArrayLike<number>): Float64Array {
  const derivative = new Float64Array(Math.max(c.length - 1, 1));
  const tails = [0, 0];
  for (let k = c.length - 2; k >= 0; k--) {
    tails[k % 2] += c[k + 1];
    derivative[k] = (4 * k + 2) * tails[k % 2];
  }
  return derivative;
}

/** Σ c[i] xⁱ, or its derivative of an integer order, by Horner's rule. */
export function horner(c: ArrayLike<number>, x: number, order = 0): number {
  let sum = 0;
  for (let i = c.length - 1; i >= order; i--) {
    let term = c[i];
    for (let j = 0; j < order; j++) term *= i - j;
    sum = sum * x + term;
  }
  return sum;
}

/** The degree + 1 Chebyshev extrema on [0, 1], both ends included. */
export function chebyshevPoints(degree: number): Float64Array {
  const point = (k: number): number => Math.sin((Math.PI * k) / (2 * degree)) ** 2;
  return Float64Array.from({ length: degree + 1 }, (_, k) => point(k));
}
