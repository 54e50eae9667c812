import { expect, test } from "vitest";
import {
  erfcx,
  fractional,
  gamma,
  multiTerm,
  solve,
  steppedPseudospectral,
  uniformMesh,
} from "../../../lib/index.js";
import { observedOrder } from "../../support/order.js";
import { caputoSystem } from "../../support/problems.js";
import { largestError } from "../../support/errors.js";

/** A nonlinear equation on [1, 3] with the solution 1 + (x/2)^p, x = t − 1. */
function powerProblem(order: number, p: number) {
  const power = (t: number, beta: number) =>
    (gamma(p + 1) / gamma(p + 1 - beta) / 2 ** p) * (t - 1) ** (p - beta);
  const exact = (t: number) => 1 + power(t, 0);
  const problem = multiTerm({
    interval: [1, 3],
    order,
    lowerOrders: [order / 2],
    initial: 1,
    initialDerivatives: [0, 0, 0],
    rhs: (t, y, dy) => power(t, order) + Math.sin(exact(t) - y) + power(t, order / 2) - dy,
  });
  return { problem, exact };
}

test.each([0.4, 1, 1.5, 2, 2.1, 3.5])(
  "exact integrals reproduce a polynomial at order %f, on any mesh",
  (order) => {
    const { problem, exact } = powerProblem(order, 5);
    for (const mesh of [{ steps: 4 }, { mesh: [1, 1.01, 1.8, 3] }]) {
      const y = solve(problem, steppedPseudospectral({ ...mesh, degree: 6 }));
      expect(largestError(y, exact)).toBeLessThan(1e-12);
      expect(y.derivative(3, 2)).toBeCloseTo(5, 9);
    }
  },
);

test.each([0.5, 1.3, 2.1, 3.1])(
  "the order in the step is at least N + 1 − α for α = %f",
  (order) => {
    const { problem, exact } = powerProblem(order, 8);
    const slope = observedOrder([16, 32, 64], (steps) =>
      largestError(solve(problem, steppedPseudospectral({ steps, degree: 4 })), exact),
    );
    expect(slope).toBeGreaterThan(5 - order - 0.1);
  },
);

test("a system may have orders on both sides of 1", () => {
  const { problem, exact } = caputoSystem([1.3, 0.8]);
  const y = solve(problem, steppedPseudospectral({ steps: 8, degree: 10 }));
  expect(largestError(y, exact)).toBeLessThan(1e-10);
});

test("grading resolves a singular start", () => {
  const problem = fractional({ interval: [0, 4], order: 0.5, initial: 1, rhs: (_t, y) => -y });
  const y = solve(problem, steppedPseudospectral({ steps: 24, grading: 6, degree: 10 }));
  expect(largestError(y, (t) => erfcx(Math.sqrt(t)))).toBeLessThan(1e-9);
});

test("an explicit uniform mesh gives what the cached weights give", () => {
  const { problem } = powerProblem(1.5, 8);
  const [cached, direct] = [{ steps: 6 }, { mesh: uniformMesh([1, 3], 6) }].map((mesh) =>
    solve(problem, steppedPseudospectral({ ...mesh, degree: 5, quadrature: "by-parts" })),
  );
  expect(largestError(cached, direct.at)).toBeLessThan(1e-13);
});

test("Gauss–Legendre quadrature limits the order in the degree to 2(⌈α⌉ − α), or more by parts", () => {
  const { problem, exact } = powerProblem(0.5, 3);
  const slope = (quadrature: "plain" | "by-parts") =>
    observedOrder([16, 32, 64], (degree) =>
      largestError(solve(problem, steppedPseudospectral({ steps: 1, degree, quadrature })), exact),
    );
  expect(slope("plain")).toBeCloseTo(1, 0);
  expect(slope("by-parts")).toBeCloseTo(3, 0);
});

test("a degree below the order is refused", () => {
  const method = steppedPseudospectral({ steps: 4, degree: 2 });
  expect(() => solve(powerProblem(2.1, 5).problem, method)).toThrow(/degree of at least/);
});
