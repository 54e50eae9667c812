import { VolterraError } from "../../base/errors.js";
import { checkCondition } from "../../numerics/algebra/condition.js";
import { chebyshevPoints, horner } from "../../numerics/approximation/polynomials.js";
import { maxNorm } from "../../numerics/vectors.js";
import type { Problem } from "../../problems/problem.js";
import type { Approximation } from "../../solutions/approximation.js";
import { polynomialSystem, solutionSeries } from "./polynomial-system.js";
import { powerPolynomial } from "./power-variable.js";

const unknownSeries =
  "its triangular variant needs a forcing that is a polynomial of low degree, or a series given to linearFractional";
const advice = 'Use the variant "projection", or a shorter interval.';

/** Why the triangular form cannot take a problem. */
export function seriesObstacle(problem: Problem, exponent?: number): string | undefined {
  const system = polynomialSystem(problem, exponent);
  if (typeof system === "string") return system;
  return system.forcingPolynomial() ? undefined : unknownSeries;
}

/** The triangular form of the Tau equations, whose solution is the Taylor polynomial in x of the exact one. */
export function tauSeries(problem: Problem, degree: number, exponent?: number): Approximation {
  const system = polynomialSystem(problem, exponent);
  const g = typeof system === "string" ? undefined : system.forcingPolynomial();
  if (typeof system === "string" || !g) {
    throw new VolterraError(
      "not-applicable",
      `chebyshevTau: ${seriesObstacle(problem, exponent)}.`,
    );
  }
  // The series is carried on, to learn what the truncation leaves out.
  const count = 2 * degree + 40 * system.gamma;
  const long = solutionSeries(system, g, count).slice(0, problem.size);
  const kept = long.map((c) => c.subarray(0, degree + 1));
  const points = chebyshevPoints(degree);
  const sample = (c: Float64Array): Float64Array => points.map((x) => horner(c, x));
  const [values, reference] = [kept.map(sample), long.map(sample)];
  const errors = values.map((own, i) => own.map((value, k) => value - reference[i][k]));

  const largest = (arrays: Float64Array[]): number => maxNorm(arrays.map(maxNorm));
  const size = largest(reference) || Number.MIN_VALUE;
  const settled = largest(long.map((c) => c.subarray(count - 5 * system.gamma))) <= 1e-3 * size;
  if (!settled || !(largest(errors) <= size)) {
    const message = `chebyshevTau: the power series is far from its sum at degree ${degree}.`;
    throw new VolterraError("no-convergence", `${message} ${advice}`);
  }
  const cancellation = largest(kept) / size;
  const condition = checkCondition("chebyshevTau: the power series", cancellation, advice);
  const scaled = errors.map((own, i) => own.map((e, k) => e / (1 + Math.abs(reference[i][k]))));
  return {
    ...powerPolynomial(problem.interval, 1 / system.gamma, values),
    stats: { condition },
    errorEstimate: () => largest(scaled) + Number.EPSILON * largest(long),
  };
}
