import { VolterraError } from "../base/errors.js";
import { differentiateLegendre } from "../numerics/approximation/polynomials.js";
import type { PowerSum } from "../numerics/approximation/power-fit.js";
import { powerRule } from "../numerics/quadrature/product-weights.js";
import { gamma, reciprocalGamma } from "../numerics/special/classical.js";
import {
  doublingCuts,
  type Piece,
  pieceTerms,
  seriesValue,
  Tabulation,
} from "../numerics/approximation/tabulation.js";
import { indices, maxNorm } from "../numerics/vectors.js";
import type { Problem } from "../problems/problem.js";
import { expandStart } from "./start-expansion.js";

/** Makes the Caputo derivative of one order, or of one for each component. At a it is the limit, which may be infinite. */
export type Derivatives = (order: number | readonly number[]) => (t: number) => number[];

const mostPieces = 2000;

/**
 * The Caputo derivatives of a function that is known only by its values, up to the `orders` of its components.
 *
 * Differences of values lose every digit near a singular start. So y is replaced by a function within rounding of it,
 * a sum of powers near a and polynomials from there on, and that is differentiated exactly.
 */
export function derivativesOf(
  owner: string,
  y: (t: number) => number[],
  orders: readonly number[],
  { interval, breakpoints }: Pick<Problem, "interval" | "breakpoints">,
): Derivatives {
  const [a, b] = interval;
  const refuse = (reason: string): never => {
    const order = maxNorm(orders);
    throw new VolterraError(
      "invalid-argument",
      `${owner}: the exact solution has no computable derivative of order ${order}: ${reason}.`,
    );
  };
  const { length, sums } =
    expandStart(y, orders, interval) ??
    refuse(`at t = ${a} it is noisy, or rougher than that order allows`);
  const cuts = doublingCuts(interval, length / 2, breakpoints);
  const table = new Tabulation((t) => ({ value: y(t), error: 0 }), cuts, 44);
  const pieces =
    length === b - a ? [] : (table.pieces(mostPieces) ?? refuse("it is noisy, or varies too fast"));
  const kink = firstKink(pieces, orders, b - a);
  if (kink !== undefined) refuse(`it is too rough near t = ${Number(kink.toPrecision(6))}`);

  return (order) => {
    const parts = sums.map((sum, i) => {
      const beta = typeof order === "number" ? order : order[i];
      const m = Math.ceil(beta);
      const near = powerDerivative(sum, beta);
      const early = earlyMemory(sum, beta);
      const later = pieces.map((piece) => ({ ...piece, series: differentiate(piece, i, m) }));
      return (t: number): number => {
        const x = (t - a) / length;
        if (x <= 1 || later.length === 0) return near(x) * length ** -beta;
        if (beta === m)
          return valueAt(later.find(({ to }) => t <= to) ?? later[later.length - 1], t);
        return (
          (early(x) * length ** -beta + laterMemory(later, beta - m + 1, t)) *
          reciprocalGamma(m - beta)
        );
      };
    });
    const direct = (t: number): number[] => parts.map((part) => part(t));
    if (pieces.length === 0) return direct;
    // Past the start each value is a sum over all pieces, which is worth tabulating.
    const ends = pieces.map(({ to }) => to).filter((t) => t >= a + length);
    const cheap = new Tabulation((t) => ({ value: direct(t), error: 0 }), ends, 3);
    return (t) => Array.from(cheap.at(t));
  };
}

/** The terms that D^β does not annihilate, as [coefficient, exponent]. */
function surviving({ exponents, coefficients }: PowerSum, beta: number): [number, number][] {
  const terms = exponents.map((p, k): [number, number] => [coefficients[k], p]);
  return terms.filter(([, p]) => p >= beta || !Number.isInteger(p));
}

/** D^β xᵖ = Γ(p + 1)/Γ(p + 1 − β) x^(p − β). */
function powerDerivative(sum: PowerSum, beta: number): (x: number) => number {
  const terms = surviving(sum, beta);
  const factors = terms.map(([c, p]) => c * gamma(p + 1) * reciprocalGamma(p + 1 - beta));
  const powers = terms.map(([, p]) => p - beta);
  const limit = powers.some((p) => p < 0) ? Infinity : (factors[powers.indexOf(0)] ?? 0);
  return (x) => {
    if (x <= 0) return limit;
    const logarithm = Math.log(x);
    let value = 0;
    for (let k = 0; k < powers.length; k++) value += factors[k] * Math.exp(powers[k] * logarithm);
    return value;
  };
}

/** ∫₀^½ (x − s)^(−σ) y⁽ᵐ⁾(s) ds for x ≥ 1, with m = ⌈β⌉ and σ = β − m + 1, by the binomial series of the weight. */
function earlyMemory(sum: PowerSum, beta: number): (x: number) => number {
  const m = Math.ceil(beta);
  const sigma = beta - m + 1;
  const terms = surviving(sum, m).map(([c, p]) => [
    indices(m).reduce((f, j) => f * (p - j), c),
    p - m + 1,
  ]);
  let binomial = 1;
  const moments = indices(54).map((k) => {
    if (k > 0) binomial *= (sigma + k - 1) / k;
    return binomial * terms.reduce((total, [c, q]) => total + (c * 2 ** -(q + k)) / (q + k), 0);
  });
  return (x) => x ** -sigma * moments.reduceRight((total, moment) => total / x + moment);
}

/** One component's derivative on a piece. */
type Slope = Pick<Piece, "from" | "to"> & { series: Float64Array };

/** ∫ (t − s)^(−σ) times the pieces, as far as t. */
function laterMemory(slopes: readonly Slope[], sigma: number, t: number): number {
  let total = 0;
  for (const slope of slopes) {
    if (slope.from >= t) break;
    const end = Math.min(slope.to, t);
    const h = end - slope.from;
    const { nodes, weights } = powerRule(sigma, (t - end) / h, pieceTerms / 2);
    const scale = h ** (1 - sigma);
    nodes.forEach((u, q) => (total += scale * weights[q] * valueAt(slope, end - h * u)));
  }
  return total;
}

function valueAt({ from, to, series }: Slope, t: number): number {
  return seriesValue(series, (t - from) / (to - from));
}

function differentiate(
  { from, to, series }: Piece,
  component: number,
  times: number,
): Float64Array {
  // Terms at rounding level say nothing of y, and would grow by their degree squared each time.
  const c = series[component];
  const rounding = 2 * maxNorm(c.subarray(-4));
  const significant = c.reduce((count, term, k) => (Math.abs(term) > rounding ? k + 1 : count), 0);
  let result = c.subarray(
    0,
    significant > 0 && rounding < 1e-12 * maxNorm(c) ? significant + 1 : undefined,
  );
  for (let k = 0; k < times; k++)
    result = differentiateLegendre(result).map((term) => term / (to - from));
  return result;
}

/** Where y, or a derivative below its order, jumps. The Caputo derivative would there not give y back. */
function firstKink(
  pieces: readonly Piece[],
  orders: readonly number[],
  span: number,
): number | undefined {
  const scale = maxNorm(pieces.map(({ series }) => maxNorm(series.map(maxNorm))));
  const jumps = (before: Piece, after: Piece, i: number, k: number): boolean => {
    const [left, right] = [
      seriesValue(differentiate(before, i, k), 1),
      seriesValue(differentiate(after, i, k), 0),
    ];
    return Math.abs(left - right) > 1e-7 * (scale / span ** k + Math.abs(left));
  };
  // Halving closes in on a jump of y itself, and leaves it inside a tiny piece.
  const holdsJump = ({ from, to, series }: Piece): boolean =>
    to - from < 1e-10 * span && series.some((c) => maxNorm(c.subarray(1)) > 1e-4 * scale);
  return pieces.find(
    (piece, j) =>
      holdsJump(piece) ||
      (j > 0 &&
        orders.some((order, i) =>
          indices(Math.ceil(order)).some((k) => jumps(pieces[j - 1], piece, i, k)),
        )),
  )?.from;
}

/** The error for a method that asks for a manufactured forcing at a, where the derivative in it is infinite. */
export function infiniteForcing(a: number): VolterraError {
  const cause = `the forcing is infinite at t = ${a}, because the exact solution is rougher there than the power of the equation's order`;
  const advice =
    "Choose a smoother solution, or a method that does not evaluate the equation at the start, such as the automatic solver.";
  return new VolterraError("non-finite", `manufactured: ${cause}. ${advice}`);
}
