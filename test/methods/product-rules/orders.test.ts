import { expect, test } from "vitest";
import {
  backwardDifference,
  errorNorm,
  fractional,
  frozenKernel,
  mittagLeffler,
  predictorCorrector,
  productIntegration,
  rectangle,
  solve,
  trapezoid,
  volterra,
} from "../../../lib/index.js";
import { observedOrder } from "../../support/order.js";
import { caputoSystem, circuit, smoothAbel } from "../../support/problems.js";

const order = ({ problem, exact }, method, sizes) =>
  observedOrder(sizes, (steps) => errorNorm(solve(problem, method(steps)), exact, { at: "mesh" }));

const schemes = {
  rectangle: (steps) => rectangle({ steps, grading: 1.5 }),
  trapezoid: (steps) => trapezoid({ steps, grading: 1.5 }),
  "3-point product integration": (steps) => productIntegration({ steps }),
  "4-point product integration": (steps) => productIntegration({ steps, points: 4 }),
  "5-point product integration": (steps) => productIntegration({ steps, points: 5 }),
  "4-point backward difference": (steps) => backwardDifference({ steps, points: 4 }),
};

test.each(Object.entries(schemes))(
  "%s has its stated order without exact starting values",
  (_, method) => {
    for (const example of [smoothAbel(0.3), circuit]) {
      const stated = method(10).order(example.problem);
      expect(Math.abs(order(example, method, [96, 192]) - stated)).toBeLessThan(0.25);
    }
  },
);

test("the predictor–corrector method has order 1 + α·iterations, up to 2", () => {
  const system = caputoSystem([0.4, 0.4]);
  for (const [iterations, expected] of [
    [1, 1.4],
    [4, 2],
  ]) {
    const method = (steps) => predictorCorrector({ steps, iterations });
    expect(method(1).order(system.problem)).toBeCloseTo(expected, 12);
    expect(Math.abs(order(system, method, [800, 1600]) - expected)).toBeLessThan(0.15);
  }
});

test("the trapezoidal rule has order 2 on a system with orders on both sides of 1", () => {
  expect(order(caputoSystem([0.6, 1.7]), (steps) => trapezoid({ steps }), [100, 200])).toBeCloseTo(
    2,
    1,
  );
});

test("the trapezoidal rule keeps order 2 on a mesh whose steps shrink", () => {
  const sine = (steps) =>
    trapezoid({
      mesh: Array.from({ length: steps + 1 }, (_, k) => 2 + Math.sin((Math.PI * k) / (2 * steps))),
    });
  expect(Math.abs(order(smoothAbel(0.5), sine, [100, 200]) - 2)).toBeLessThan(0.15);
});

test("grading restores order 2 for a solution like t^α", () => {
  const relaxation = {
    problem: fractional({ interval: [0, 1], order: 0.5, initial: 1, rhs: (_t, y) => -y }),
    exact: (t) => mittagLeffler(-Math.sqrt(t), 0.5),
  };
  expect(order(relaxation, (steps) => trapezoid({ steps }), [200, 400])).toBeLessThan(1.05);
  expect(order(relaxation, (steps) => trapezoid({ steps, grading: 4 }), [200, 400])).toBeCloseTo(
    2,
    1,
  );
});

test("the start never asks a kernel for s > t", () => {
  const problem = volterra({
    interval: [0, 1],
    forcing: () => 1,
    memory: { kernel: (t, s, y) => (s > t ? NaN : y) },
  });
  expect(
    errorNorm(solve(problem, productIntegration({ steps: 40, points: 5 })), Math.exp),
  ).toBeLessThan(1e-9);
});

test("the frozen-kernel scheme has order 1 when the kernel depends on s", () => {
  const problem = volterra({
    interval: [0, 1],
    forcing: () => 1,
    memory: { kernel: (_t, s, y) => -2 * s * y * y },
  });
  const example = { problem, exact: (t) => 1 / (1 + t * t) };
  expect(order(example, (steps) => frozenKernel({ steps }), [100, 200])).toBeCloseTo(1, 1);
});
