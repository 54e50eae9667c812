import { Matrix, solve } from "ml-matrix";
import type { Interval } from "../../numerics/mesh.js";
import { dot, indices, maxNorm } from "../../numerics/vectors.js";

/** coefficient · xᵖ wᵠ, where x and w are t and s in the variable ((· − a)/(b − a))^(1/γ). */
export interface Monomial {
  readonly p: number;
  readonly q: number;
  readonly coefficient: number;
}

/** The highest total degree that is recognised. Past it, rounding hides which monomials are present. */
export const maxFittedDegree = 6;

/**
 * Recognises the entries of a function of a ≤ s ≤ t ≤ b as polynomials of low degree in x^stride and w^stride, for any
 * stride that divides γ. The result gives an entry's monomials, or undefined if none fit to rounding.
 */
export function polynomialFitter(
  [a, b]: Interval,
  gamma: number,
  f: (t: number, s: number) => ArrayLike<number>,
): (entry: number) => Monomial[] | undefined {
  const grid = indices(10).map((k) => Math.sin((Math.PI * (k + 0.5)) / 20) ** 2);
  const strides = indices(gamma)
    .map((k) => gamma - k)
    .filter((stride) => gamma % stride === 0);
  const variable = (t: number): number => ((t - a) / (b - a)) ** (1 / gamma);
  const sampleFor = (stride: number) =>
    grid.flatMap((outer) =>
      grid.map((inner) => {
        const [t, s] = [outer, outer * inner].map((u) => a + (b - a) * u ** (gamma / stride));
        return { x: variable(t), w: variable(s), values: f(t, s) };
      }),
    );
  const samples: ReturnType<typeof sampleFor>[] = [];

  return (entry) => {
    for (const stride of strides) {
      const points = (samples[stride] ??= sampleFor(stride));
      const values = points.map(({ values }) => values[entry]);
      if (values.every((value) => value === values[0])) {
        return values[0] === 0 ? [] : [{ p: 0, q: 0, coefficient: values[0] }];
      }
      const fit = (powers: readonly Omit<Monomial, "coefficient">[]): Monomial[] | undefined => {
        const rows = points.map(({ x, w }) => powers.map(({ p, q }) => x ** p * w ** q));
        const c = solve(new Matrix(rows), Matrix.columnVector(values), true).getColumn(0);
        const misfit = maxNorm(rows.map((row, k) => dot(row, c) - values[k]));
        if (!(misfit <= 1e-13 * maxNorm(values))) return undefined;
        return powers.map(({ p, q }, k) => ({ p, q, coefficient: c[k] }));
      };
      for (let degree = 0; degree <= maxFittedDegree; degree++) {
        const powers = indices(degree + 1).flatMap((p) =>
          indices(degree + 1 - p).map((q) => ({ p: p * stride, q: q * stride })),
        );
        // The second fit leaves out the monomials whose coefficients are only noise.
        const present = fit(powers)?.filter(
          (m) => Math.abs(m.coefficient) > 1e-9 * maxNorm(values),
        );
        const monomials = present && fit(present);
        if (monomials) return monomials;
      }
    }
    return undefined;
  };
}
