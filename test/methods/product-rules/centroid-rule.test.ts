import { expect, test } from "vitest";
import { centroidRule, fractional, gamma, solve, volterra } from "../../../lib/index.js";
import { observedOrder } from "../../support/order.js";
import { caputoSystem, diethelm } from "../../support/problems.js";
import { nodalError } from "../../support/errors.js";

test("the rule is exact for a right-hand side that is linear in t, on any mesh", () => {
  const problem = fractional({ interval: [0, 2], order: 0.3, initial: 1, rhs: (t) => 1 + t });
  const exact = (t: number) => 1 + t ** 0.3 / gamma(1.3) + t ** 1.3 / gamma(2.3);
  expect(nodalError(problem, centroidRule({ steps: 700 }), exact)).toBeLessThan(1e-13);
  const mesh = [0, 1e-6, 0.7, 0.71, 2];
  expect(nodalError(problem, centroidRule({ mesh }), exact)).toBeLessThan(1e-14);
});

test.each([
  [0.4, 0.8],
  [1, 1.5],
])("the order is 2 on a system with orders %f and %f", (a, b) => {
  const { problem, exact } = caputoSystem([a, b]);
  const order = observedOrder([160, 320], (steps) =>
    nodalError(problem, centroidRule({ steps }), exact),
  );
  // The next term of the error, of order 2 + α, still shows.
  expect(order).toBeGreaterThan(1.9);
  expect(order).toBeLessThan(2 + a);
});

test("the order is 2 on a nonlinear Volterra equation", () => {
  const problem = volterra({
    interval: [0, 1],
    forcing: (t) => Math.exp(t) + (t * (1 - Math.exp(2 * t))) / 20,
    memory: { kernel: (t, _, u) => (t * u ** 2) / 10 },
  });
  const error = (steps: number) => nodalError(problem, centroidRule({ steps }), Math.exp);
  expect(observedOrder([400, 800], error)).toBeCloseTo(2, 1);
});

test("grading restores order 2 on Diethelm's problem, whose solution starts as √t", () => {
  const { problem, exact } = diethelm(0.5);
  const error = (steps: number) => nodalError(problem, centroidRule({ steps, grading: 2 }), exact);
  expect(observedOrder([160, 320], error)).toBeGreaterThan(1.9);
});

test("a step is linearised once, not iterated", () => {
  // For y′ = −y² one linearised midpoint step gives 1/(1 + t) exactly; the iterated one does not.
  const problem = fractional({ interval: [0, 0.5], order: 1, initial: 1, rhs: (_, y) => -y * y });
  expect(nodalError(problem, centroidRule({ steps: 1 }), (t) => 1 / (1 + t))).toBeLessThan(1e-8);
});

test.each([50, 77, 200])("%i steps do not pass through a blow-up in silence", (steps) => {
  const problem = fractional({ interval: [0, 2], order: 1, initial: 1, rhs: (_, y) => y * y });
  expect(() => solve(problem, centroidRule({ steps }))).toThrow(/fails at t = (0\.9|1\b)/);
});
