import { expect, test } from "vitest";
import { backwardQuadratic, fractional, gamma, gradedMesh } from "../../../lib/index.js";
import { observedOrder } from "../../support/order.js";
import { caputoSystem, diethelm, smoothAbel } from "../../support/problems.js";
import { nodalError } from "../../support/errors.js";

test.each([
  ["a system with two orders", caputoSystem([0.6, 0.9])],
  ["a system with an order above 1", caputoSystem([1, 1.5])],
  ["Diethelm's problem", diethelm(0.5)],
  ["a nonlinear Abel equation", smoothAbel(0.3)],
])("the order is 3 on %s", (_, { problem, exact }) => {
  const error = (steps: number) => nodalError(problem, backwardQuadratic({ steps }), exact);
  expect(Math.abs(observedOrder([100, 200], error) - 3)).toBeLessThan(0.1);
});

const quadratic = {
  problem: fractional({ interval: [0, 1], order: 0.3, initial: 0, rhs: (t) => 1 + t * t }),
  exact: (t: number) => t ** 0.3 / gamma(1.3) + (2 * t ** 2.3) / gamma(3.3),
};

test("on a uniform mesh the linear first step limits the order to 2 + α", () => {
  const error = (steps: number) =>
    nodalError(quadratic.problem, backwardQuadratic({ steps, grading: 1 }), quadratic.exact);
  expect(observedOrder([20, 40], error)).toBeCloseTo(2.3, 6);
});

test("the weights do not cancel on tiny distant steps, nor on a mesh whose steps shrink", () => {
  const graded = gradedMesh([0, 1], 500, 3);
  for (const mesh of [graded, [...graded.slice(0, 100), 0.5, 0.5001, 0.9, 0.91, 1]]) {
    const error = nodalError(quadratic.problem, backwardQuadratic({ mesh }), quadratic.exact);
    expect(error).toBeLessThan(1e-12);
  }
});
