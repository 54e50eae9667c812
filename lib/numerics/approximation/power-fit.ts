import { Matrix, QrDecomposition } from "ml-matrix";
import { indices, maxNorm } from "../vectors.js";

/** f(x) ≈ Σ coefficients[k] · x^exponents[k] on [0, 1]. */
export interface PowerSum {
  readonly exponents: readonly number[];
  readonly coefficients: readonly number[];
  /** The largest misfit at the samples, plus the rounding of the sum. */
  readonly error: number;
}

/** Where a function is sampled for a fit: equally spaced in log(−log x), from 1 down to about 1e-280. */
export const fitPoints: readonly number[] = [
  1,
  ...indices(156).map((k) => Math.exp(-1e-3 * 1.09 ** k)),
];

/**
 * Exponents from just above `least` to about 40 more. They lie so densely that any power among them, with or without
 * a logarithm, is a combination of theirs to rounding level, with coefficients of modest size.
 */
export function exponentsAbove(least: number): number[] {
  return indices(60).map((k) => least + 0.01 * 1.15 ** k);
}

/** Keeps the coefficients small, although the powers are all but dependent. */
const damping = 3e-16;

/** Prepares least-squares fits by these powers to values at the points x. */
export function powerFitter(
  x: readonly number[],
  exponents: readonly number[],
): (values: number[]) => PowerSum {
  const powers = new Matrix(x.map((point) => exponents.map((p) => point ** p)));
  const penalty = Matrix.eye(exponents.length, exponents.length, damping);
  const factors = new QrDecomposition([...powers.to2DArray(), ...penalty.to2DArray()]);
  return (values) => {
    const solution = factors.solve(Matrix.columnVector([...values, ...exponents.map(() => 0)]));
    const misfit = powers.mmul(solution).sub(Matrix.columnVector(values)).to1DArray();
    const coefficients = solution.to1DArray();
    return {
      exponents,
      coefficients,
      error: maxNorm(misfit) + Number.EPSILON * solution.norm("frobenius"),
    };
  };
}
