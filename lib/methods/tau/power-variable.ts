import { gaussMuntz, muntzBasis } from "../../numerics/approximation/muntz.js";
import { chebyshevPoints } from "../../numerics/approximation/polynomials.js";
import type { Interval } from "../../numerics/mesh.js";
import { dot } from "../../numerics/vectors.js";
import type { FormTerm, IntegralForm } from "../../problems/integral-form.js";
import { forcingSeries } from "../../problems/linear-fractional.js";
import type { Problem } from "../../problems/problem.js";
import { powersOf } from "../../problems/structure.js";
import type { Approximation } from "../../solutions/approximation.js";

// The Tau methods seek polynomials in x = ((t − a)/(b − a))^exponent, which runs over [0, 1].

/** The powers of t − a that a problem is known to put into its solution. */
export function knownPowers(problem: Problem): number[] {
  return [...powersOf(problem), ...(forcingSeries(problem) ?? []).map(({ power }) => power)];
}

/** Receives one point of a memory integral: the listed components add weight · kernel(t, s, z at `node`). */
export type PointVisitor = (
  term: FormTerm,
  s: number,
  node: number,
  weight: number,
  components: readonly number[],
) => void;

/**
 * Runs over the quadrature points of all integrals from a to t = a + lapse, which lies at x. The rules are Gaussian in x.
 * It takes the lapse because t itself loses that to rounding near an a other than 0.
 */
export function memoryQuadrature(
  { terms, interval: [a] }: IntegralForm,
  exponent: number,
  points: number,
): (lapse: number, x: number, visit: PointVisitor) => void {
  const integrals = terms.flatMap((term) =>
    term.weights.map((weight) => {
      const rule = gaussMuntz(points, exponent, weight.singularity, 1 / exponent - 1);
      return { term, ...weight, ...rule, shares: rule.nodes.map((u) => u ** (1 / exponent)) };
    }),
  );
  return (lapse, x, visit) => {
    for (const { term, singularity, scale, components, nodes, weights, shares } of integrals) {
      const factor = (scale * lapse ** (1 - singularity)) / exponent;
      for (let k = 0; k < points; k++) {
        visit(term, a + lapse * shares[k], x * nodes[k], factor * weights[k], components);
      }
    }
  };
}

/** The polynomials in x with the given values at the Chebyshev points, one array for each component. */
export function powerPolynomial(
  interval: Interval,
  exponent: number,
  values: readonly ArrayLike<number>[],
): Approximation {
  const [a, b] = interval;
  const basis = muntzBasis(chebyshevPoints(values[0].length - 1), exponent);
  const derivative = (t: number, order: number, out: Float64Array): void => {
    const row = basis((t - a) / (b - a), order);
    for (let i = 0; i < out.length; i++) out[i] = dot(row, values[i]) / (b - a) ** order;
  };
  return { mesh: interval, evaluate: (t, out) => derivative(t, 0, out), derivative };
}
