import { legendrePolynomials } from "../../numerics/approximation/polynomials.js";
import { gaussLegendre, type Rule } from "../../numerics/quadrature/gauss.js";
import type { FlatFunction } from "../../problems/flat.js";
import type { Step, TrialSpace } from "./trial-space.js";

/** The L² projection onto a space's test polynomials by one rule, for systems of `size` components. */
export class Projection {
  private readonly nodes: Float64Array;
  private readonly tests: number;
  /** By node and then by j: Aⱼ, Aⱼ′, and the weight of the node in the j-th coefficient. */
  private readonly A: Float64Array;
  private readonly dA: Float64Array;
  private readonly W: Float64Array;
  private readonly z: Float64Array;
  private readonly value: Float64Array;

  constructor(space: TrialSpace, { nodes, weights }: Rule, size: number) {
    const m = (this.tests = space.tests);
    const [A, dA, W] = [0, 1, 2].map(() => new Float64Array(nodes.length * m));
    nodes.forEach((x, q) => {
      A.set(space.shapes(x, 0).subarray(0, m), q * m);
      dA.set(space.shapes(x, 1).subarray(0, m), q * m);
      legendrePolynomials(x, W.subarray(q * m, (q + 1) * m));
      for (let j = 0; j < m; j++) W[q * m + j] *= (2 * j + 1) * weights[q];
    });
    [this.nodes, this.A, this.dA, this.W] = [nodes, A, dA, W];
    this.z = new Float64Array(2 * size);
    this.value = new Float64Array(size);
  }

  /** Adds to `out` the Legendre coefficients of f(t, U, U′) on a step, laid out as the step's own. */
  add(f: FlatFunction, step: Step, out: Float64Array): void {
    const { nodes, tests: m, A, dA, W, z, value } = this;
    const { start, length: k, inherited, coefficients: F } = step;
    const size = value.length;
    for (let q = 0, row = 0; q < nodes.length; q++, row += m) {
      const x = nodes[q];
      for (let i = 0, at = 0; i < size; i++) {
        let bend = 0;
        let turn = 0;
        for (let j = row; j < row + m; j++) {
          const coefficient = F[at++];
          bend += coefficient * A[j];
          turn += coefficient * dA[j];
        }
        const v = inherited[size + i];
        z[i] = inherited[i] + k * (x * v + k * bend);
        z[size + i] = v + k * turn;
      }
      f(start + k * x, z, value);
      for (let i = 0, at = 0; i < size; i++) {
        const component = value[i];
        for (let j = row; j < row + m; j++) out[at++] += W[j] * component;
      }
    }
  }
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
