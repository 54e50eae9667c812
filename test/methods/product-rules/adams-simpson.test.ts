import { expect, test } from "vitest";
import { adamsSimpson, beta, solve, thirdKind, thirdKindEuler } from "../../../lib/index.js";
import { observedOrder } from "../../support/order.js";
import { caputoSystem, diethelm } from "../../support/problems.js";
import { nodalError } from "../../support/errors.js";

/** t^power u = f + ∫ (t − s)^(−alpha) c u ds, with u = t^p. */
const monomial = (power: number, alpha: number, c: number, p: number) =>
  thirdKind({
    interval: [0, 1],
    power,
    initial: 0,
    forcing: (t) => t ** (p + power) - c * beta(1 - alpha, p + 1) * t ** (p + 1 - alpha),
    memory: { singularity: alpha, linear: () => c },
  });

test.each([0, 0.1, 0.3])("the order is 4 − α for α = %f", (alpha) => {
  const problem = monomial(0.6, alpha, 1, 5 / 3);
  const error = (steps: number) =>
    nodalError(problem, adamsSimpson({ steps, grading: 3 }), (t) => t ** (5 / 3));
  expect(adamsSimpson({ steps: 1 }).order(problem)).toBe(4 - alpha);
  expect(Math.abs(observedOrder([64, 128], error) - (4 - alpha))).toBeLessThan(0.1);
});

test("the order is 4 on a nonlinear system that starts away from zero, at t = 1", () => {
  // With x = t − 1, the solution is (cos x, eˣ).
  const problem = thirdKind({
    interval: [1, 2],
    power: 1,
    initial: [1, 1],
    forcing: (t, x = t - 1) => [
      x * Math.cos(x) + Math.expm1(2 * x) / 8,
      x * Math.exp(x) - Math.sin(x) / 4,
    ],
    memory: { kernel: (_t, _s, [u, v]) => [(-v * v) / 4, u / 4] },
  });
  const exact = (t: number) => [Math.cos(t - 1), Math.exp(t - 1)];
  const error = (steps: number) => nodalError(problem, adamsSimpson({ steps, grading: 3 }), exact);
  expect(observedOrder([16, 32], error)).toBeGreaterThan(2.9);
  const atEnd = (steps: number) =>
    Math.abs(solve(problem, adamsSimpson({ steps, grading: 3 })).at(2)[0] - Math.cos(1));
  expect(Math.abs(observedOrder([64, 128], atEnd) - 4)).toBeLessThan(0.2);
});

test("a Caputo system converges with order 3 + its lowest order, or better", () => {
  const { problem, exact } = caputoSystem([0.5, 0.8]);
  const error = (steps: number) => nodalError(problem, adamsSimpson({ steps, grading: 1 }), exact);
  expect(observedOrder([64, 128], error)).toBeGreaterThan(3.3);
});

test("Diethelm's problem is solved to four digits", () => {
  const { problem, exact } = diethelm(0.5);
  expect(nodalError(problem, adamsSimpson({ steps: 128 }), exact)).toBeLessThan(1e-4);
});

test("Euler's scheme has order 1", () => {
  const problem = monomial(1, 0.05, 0.5, 2.5);
  const error = (steps: number) => nodalError(problem, thirdKindEuler({ steps }), (t) => t ** 2.5);
  expect(observedOrder([64, 128], error)).toBeCloseTo(1, 1);
});

test("the error estimate is cautious when the scheme converges, and large when it diverges", () => {
  const problem = monomial(1, 0.2, 0.5, 2.5);
  const good = adamsSimpson({ steps: 33, grading: 3.5 });
  const error = nodalError(problem, good, (t) => t ** 2.5);
  expect(solve(problem, good).errorEstimate).toBeGreaterThan(error);
  expect(solve(problem, good).errorEstimate).toBeLessThan(16 * error);
  expect(solve(problem, adamsSimpson({ steps: 256, grading: 3.5 })).errorEstimate).toBeGreaterThan(
    1,
  );
});
