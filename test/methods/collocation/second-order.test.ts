import { expect, test } from "vitest";
import {
  secondOrder,
  secondOrderCollocation,
  solve,
  splineCollocation,
} from "../../../lib/index.js";
import { observedOrder } from "../../support/order.js";
import { circuit } from "../../support/problems.js";
import { errorOf } from "../../support/errors.js";

/** A nonlinear system on [1, 2] with memory in y and y′. */
const system = {
  problem: secondOrder({
    interval: [1, 2],
    initial: [Math.sin(1), Math.cos(1)],
    initialDerivatives: [[Math.cos(1), -Math.sin(1)]],
    rhs: (t, [u, v], [du]) => [
      -u - t * (t - 1),
      -du + u * u + v * v - 1 - (Math.cos(t) - Math.cos(1)),
    ],
    memory: { kernel: (t, _s, [u, v], [du, dv]) => [t * (u * u + v * du), dv] },
  }),
  exact: (t: number) => [Math.sin(t), Math.cos(t)],
};

test.each(["gauss", "radau", "lobatto"] as const)(
  "second-order collocation at %s nodes converges exponentially",
  (nodes) => {
    const errors = [4, 8, 14].map((degree) =>
      errorOf(system, secondOrderCollocation({ degree, nodes })),
    );
    expect(errors[1]).toBeLessThan(1e-4 * errors[0]);
    expect(errors[2]).toBeLessThan(1e-14);
  },
);

test("second-order collocation has order degree + 1 in the step, and y′ is as accurate as y", () => {
  const order = observedOrder([8, 16], (steps) =>
    errorOf(system, secondOrderCollocation({ degree: 3, steps })),
  );
  expect(order).toBeCloseTo(4, 0);
  const y = solve(system.problem, secondOrderCollocation({ degree: 16 }));
  expect(y.derivative(2)[0]).toBeCloseTo(Math.cos(2), 14);
});

test("second-order collocation takes a right-hand side that is not defined at rest", () => {
  const problem = secondOrder({
    interval: [0, 1],
    initial: 1,
    initialDerivatives: [1],
    rhs: (_t, y, dy) => (dy * dy) / y,
  });
  expect(
    errorOf({ problem, exact: Math.exp }, secondOrderCollocation({ degree: 14 })),
  ).toBeLessThan(1e-13);
});

test("splines gain an order with each continuous derivative", () => {
  for (const [example, q] of [
    [system, 2],
    [circuit, 1],
  ] as const) {
    for (const surplus of [0, 1, 2]) {
      const method = (steps: number) => splineCollocation({ steps, smoothness: q - 1 + surplus });
      const order = observedOrder([24, 48], (steps) => errorOf(example, method(steps)));
      expect(method(1).order(example.problem)).toBe(3 + surplus);
      expect(order).toBeGreaterThan(2.75 + surplus);
    }
  }
});

test("a spline keeps its smoothness on an uneven mesh", () => {
  const y = solve(system.problem, splineCollocation({ mesh: [1, 1.3, 1.5, 2], smoothness: 3 }));
  expect(y.derivative(1.5 + 1e-12, 3)[0]).toBeCloseTo(y.derivative(1.5, 3)[0], 9);
});

test("unstable splines are refused", () => {
  for (const options of [{ smoothness: 4 }, { smoothness: 2, fractions: [0.1, 0.5] }]) {
    expect(() => solve(system.problem, splineCollocation({ steps: 9, ...options }))).toThrow(
      /not stable/,
    );
  }
});
