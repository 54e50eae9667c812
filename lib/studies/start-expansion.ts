import type { Interval } from "../numerics/mesh.js";
import {
  exponentsAbove,
  fitPoints,
  powerFitter,
  type PowerSum,
} from "../numerics/approximation/power-fit.js";
import { indices, maxNorm } from "../numerics/vectors.js";

/** Each component of y(t) − y(a) on [a, a + length], as a sum of powers of (t − a)/length. */
export interface StartExpansion {
  readonly length: number;
  readonly sums: readonly PowerSum[];
}

/**
 * Expands y on as long a start of the interval as allows it, or returns undefined if none does. A component of order α
 * gets only powers that have a Caputo derivative of that order: the integers, and any above ⌈α⌉ − 1.
 */
export function expandStart(
  y: (t: number) => number[],
  orders: readonly number[],
  [a, b]: Interval,
): StartExpansion | undefined {
  const start = y(a);
  const floor = Math.min(
    1,
    maxNorm(fitPoints.map((x) => maxNorm(y(Math.min(a + (b - a) * x, b))))),
  );
  // The second tolerance admits a function that is itself computed with some noise.
  for (const tolerance of [1e-14, 1e-11]) {
    for (let k = 0; k < 15; k++) {
      const length = (b - a) / 4 ** k;
      const times = [...new Set(fitPoints.map((x) => Math.min(a + length * x, b)))];
      const samples = times.map((t) => y(t));
      const scale = Math.max(floor, maxNorm(samples.map(maxNorm)));
      const fit = fitsAt(times.map((t) => (t - a) / length));
      const sums: PowerSum[] = [];
      for (const [i, order] of orders.entries()) {
        const values = samples.map((sample) => sample[i] - start[i]);
        const widest = fit(withIntegers(order, Math.ceil(order) - 1), values);
        if (!(widest.error <= tolerance * scale)) break;
        // Needless low powers cancel in y, but would spoil its derivatives at the very start.
        const enough = Math.max(2 * widest.error, 2e-15 * scale);
        const lean = leanerSets(order).find((exponents) => fit(exponents, values).error <= enough);
        sums.push(lean ? fit(lean, values) : widest);
      }
      if (sums.length === orders.length) return { length, sums };
    }
  }
  return undefined;
}

/** The order, the low integers, and exponents that stand for all above `least`. */
function withIntegers(order: number, least: number): number[] {
  return [...new Set([order, ...integers(Math.ceil(least) + 2), ...exponentsAbove(least)])];
}

/** Sets of exponents for ever rougher functions: polynomials, then those whose first fractional power is ever lower. */
function leanerSets(order: number): number[][] {
  const gaps = [2, 0.9, 0.45, 0.2, 0.08, 0.03];
  const below = gaps.map((gap) => Math.ceil(order) - 1 + gap).filter((least) => least < order);
  const leasts = [...gaps.map((gap) => order + gap), order, ...below];
  return [
    ...[4, 8, 12, 16, 22].map(integers),
    ...leasts.map((least) => withIntegers(order, least)),
  ];
}

function integers(count: number): number[] {
  return indices(count).map((k) => k + 1);
}

/** Fits at the points x. Components share the factorisation for each set of exponents. */
function fitsAt(x: number[]): (exponents: number[], values: number[]) => PowerSum {
  const fitters = new Map<string, ReturnType<typeof powerFitter>>();
  return (exponents, values) => {
    const key = exponents.join();
    const fitter = fitters.get(key) ?? powerFitter(x, exponents);
    fitters.set(key, fitter);
    return fitter(values);
  };
}
