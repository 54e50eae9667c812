import { expect, test } from "vitest";
import { errorNorm, fractional, observedOrders, solve, trapezoid } from "../../lib/index.js";

// The computed solution is exactly (t, 2t), so each norm is that of a known function.
const y = solve(
  fractional({ interval: [0, 1], order: 1, initial: [0, 0], rhs: () => [1, 2] }),
  trapezoid({ steps: 2 }),
);
const bump = (t) => [t + Math.sin(2 * Math.PI * t), 2 * t + 0.5];

test("the maximum is taken between the nodes unless told otherwise", () => {
  expect(errorNorm(y, bump)).toBeCloseTo(1, 12);
  expect(errorNorm(y, bump, { at: "mesh" })).toBeCloseTo(0.5, 12);
  expect(errorNorm(y, bump, { at: 0.5, component: 0 })).toBeCloseTo(0, 12);
  expect(errorNorm(y, bump, { at: 1, mixed: true })).toBeCloseTo(0.5 / 3.5, 12);
});

test("integral norms sum over components and derivatives", () => {
  const slope = (t) => [1 + 2 * Math.PI * Math.cos(2 * Math.PI * t), 2];
  expect(errorNorm(y, bump, { norm: "L2" })).toBeCloseTo(Math.sqrt(0.75), 12);
  expect(errorNorm(y, bump, { norm: "H1", exactDerivatives: [slope] })).toBeCloseTo(
    Math.sqrt(0.75 + 2 * Math.PI ** 2),
    12,
  );
  expect(errorNorm(y, (t) => [t + t ** 0.1, 2 * t], { norm: "L2" })).toBeCloseTo(
    Math.sqrt(1 / 1.2),
    10,
  );
  expect(() => errorNorm(y, bump, { norm: "H2" })).toThrow(/exactDerivatives/);
});

test("an exact solution that is NaN or of the wrong shape is never a small error", () => {
  expect(() => errorNorm(y, () => [NaN, 0])).toThrow(/exact solution returned \[NaN, 0\]/);
  expect(() => errorNorm(y, () => 0)).toThrow(/2 finite number/);
});

test("orders are slopes, and are undefined where an error is 0", () => {
  expect(observedOrders([10, 20, 80, 160], [1, 1 / 4, 1 / 16, 0])).toEqual([
    undefined,
    2,
    1,
    undefined,
  ]);
});
