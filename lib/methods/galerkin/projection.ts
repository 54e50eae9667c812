import { gaussLegendre, type Rule } from "../../numerics/gauss.js";
import { legendrePolynomials } from "../../numerics/polynomials.js";
import type { FlatFunction } from "../../problems/flat.js";
import type { Step, TrialSpace } from "./trial-space.js";

/** Adds to `out` the Legendre coefficients of f(t, U, U′) on a step, laid out as the step's own. */
export type Projection = (f: FlatFunction, step: Step, out: Float64Array) => void;

/** The L² projection onto a space's test polynomials by one rule, for systems of `size` components. */
export function projection(space: TrialSpace, { nodes, weights }: Rule, size: number): Projection {
  const m = space.tests;
  const [A, dA, tests] = [0, 1, 2].map(() => new Float64Array(nodes.length * m));
  nodes.forEach((x, q) => {
    A.set(space.shapes(x, 0).subarray(0, m), q * m);
    dA.set(space.shapes(x, 1).subarray(0, m), q * m);
    legendrePolynomials(x, tests.subarray(q * m, (q + 1) * m));
    for (let j = 0; j < m; j++) tests[q * m + j] *= (2 * j + 1) * weights[q];
  });
  const z = new Float64Array(2 * size);
  const value = new Float64Array(size);

  return (f, { start, length: k, inherited, coefficients: F }, out) => {
    for (let q = 0, row = 0; q < nodes.length; q++, row += m) {
      for (let i = 0; i < size; i++) {
        let bend = 0;
        let turn = 0;
        for (let j = 0; j < m; j++) {
          bend += F[i * m + j] * A[row + j];
          turn += F[i * m + j] * dA[row + j];
        }
        const v = inherited[size + i];
        z[i] = inherited[i] + k * (nodes[q] * v + k * bend);
        z[size + i] = v + k * turn;
      }
      f(start + k * nodes[q], z, value);
      for (let i = 0; i < size; i++) {
        for (let j = 0; j < m; j++) out[i * m + j] += tests[row + j] * value[i];
      }
    }
  };
}

/**
 * A composite Gauss rule on [0, 1] for a function that is singular at −gap ≤ 0. Each panel is at most three
 * times as long as its distance from there, but none is shorter than `shortest`.
 */
export function gradedRule(points: number, gap: number, shortest: number): Rule {
  const panel = gaussLegendre(points);
  const nodes: number[] = [];
  const weights: number[] = [];
  for (let from = 0; from < 1;) {
    const to = Math.min(from + Math.max(3 * (gap + from), shortest), 1);
    panel.nodes.forEach((x, q) => {
      nodes.push(from + (to - from) * x);
      weights.push((to - from) * panel.weights[q]);
    });
    from = to;
  }
  return { nodes: Float64Array.from(nodes), weights: Float64Array.from(weights) };
}
