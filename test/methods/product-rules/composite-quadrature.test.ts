import { expect, test } from "vitest";
import {
  backwardDifference,
  beta,
  compositeQuadrature,
  fractional,
  gamma,
  methodOfLines,
  solve,
  spaceTime,
  volterra,
} from "../../../lib/index.js";
import { observedOrder } from "../../support/order.js";
import { diethelm } from "../../support/problems.js";
import { nodalError } from "../../support/errors.js";

const interval = [0, 1];
const stencils = [1, 2, 3, 4, 5, 6];

test.each(stencils)("%i points integrate polynomials exactly, at every node", (points) => {
  for (const singularity of [0.9, 0, -0.5]) {
    const rule = compositeQuadrature({ interval: [1, 2], steps: 5000, points, singularity });
    const moment = (p: number, t: number) =>
      beta(1 - singularity, p + 1) * (t - 1) ** (p + 1 - singularity);
    const errors = rule
      .apply((t) => 1 + (t - 1) ** (points - 1))
      .map((value, n) => value - moment(0, rule.mesh[n]) - moment(points - 1, rule.mesh[n]));
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-11);
  }
});

test.each(stencils)("%i points give that order with a smooth factor in the kernel", (points) => {
  const error = (steps: number) => {
    const convolution = (lag: number) => Math.exp(-30 * lag);
    const rule = compositeQuadrature({ interval, steps, points, convolution });
    const exact = (t: number) => (Math.exp(2 * t) - Math.exp(-30 * t)) / 32;
    const integrals = rule.apply((t) => Math.exp(2 * t));
    return Math.max(...integrals.map((value, n) => Math.abs(value - exact(rule.mesh[n]))));
  };
  expect(Math.abs(observedOrder([64, 128], error) - points)).toBeLessThan(0.15);
});

test("without a singularity the weights are those of Adams and Moulton, summed", () => {
  const weights = (n: number, extension?: "zero") =>
    compositeQuadrature({ interval: [0, 72], steps: 6, extension })
      .weights(n)
      .map((w) => Number(w.toFixed(11)));
  expect(weights(1)).toEqual([5, 8, -1]);
  expect(weights(2)).toEqual([4, 16, 4]);
  expect(weights(5)).toEqual([4, 15, 11, 12, 13, 5]);
  expect(weights(5, "zero")).toEqual([7, 12, 12, 12, 13, 5]);
});

test("bad input to the quadrature is named", () => {
  const rule = compositeQuadrature({ interval, steps: 4 });
  expect(() => rule.apply([1, 2])).toThrow(/f must be an array of 5 numbers/);
  expect(() => rule.apply((t) => 1 / t)).toThrow(/f\(0\) returned Infinity/);
  expect(() => rule.weights(5)).toThrow(/n must be an integer/);
  expect(() => compositeQuadrature({ interval, steps: 4, singularity: 1 })).toThrow(/singularity/);
  expect(() => compositeQuadrature({ interval, steps: 1e12 })).toThrow(/past the limit/);
});

/** An Abel equation whose solution is e^t, from the series of its half integral. */
const abel = volterra({
  interval,
  forcing: (t) =>
    Array.from({ length: 20 }, (_, k) => t ** (k + 0.5) / gamma(k + 1.5)).reduce(
      (sum, term) => sum + gamma(0.5) * term,
      Math.exp(t),
    ),
  memory: { singularity: 0.5, of: (_, u) => -u },
});

test.each(stencils)("the solver with %i points keeps that order when u(0) ≠ 0", (points) => {
  const error = (steps: number) =>
    nodalError(abel, backwardDifference({ steps, points }), Math.exp);
  expect(Math.abs(observedOrder([24, 48], error) - points)).toBeLessThan(0.25);
});

test("the zero extension keeps the order only if the solution starts flat", () => {
  const order = (p: number) => {
    const problem = volterra({
      interval,
      forcing: (t) => t ** p - t ** (p + 1) / (p + 1),
      memory: { convolution: () => 1 },
    });
    const method = (steps: number) => backwardDifference({ steps, points: 4, extension: "zero" });
    return observedOrder([80, 160], (steps) => nodalError(problem, method(steps), (t) => t ** p));
  };
  expect(order(6)).toBeCloseTo(4, 1);
  expect(order(1)).toBeCloseTo(2, 1);
});

test("Diethelm's problem is solved with order 3", () => {
  const { problem, exact } = diethelm(0.5);
  const error = (steps: number) => nodalError(problem, backwardDifference({ steps }), exact);
  expect(observedOrder([400, 800], error)).toBeCloseTo(3, 1);
});

test.each([{ points: 1 }, { points: 4, extension: "zero" as const }, { points: 6 }])(
  "the FFT history gives the direct sum's solution with %o",
  (options) => {
    const convolution = (lag: number) => Math.cos(5 * lag);
    const of = (s: number, [u, v]: number[]) => [Math.sin(v) - u, s * u];
    const common = { interval: [1, 3], forcing: (t: number) => [1, t] };
    const method = backwardDifference({ steps: 700, ...options });
    const fast = volterra({ ...common, memory: { singularity: 0.4, convolution, of } });
    const kernel = (t: number, s: number, y: number[]) =>
      of(s, y).map((v) => convolution(t - s) * v);
    // The block start interpolates `of` in one and y in the other, so both are given the same.
    const start = solve(fast, method).at;
    const direct = solve(
      volterra({ ...common, memory: { singularity: 0.4, kernel } }),
      backwardDifference({ steps: 700, ...options, start }),
    );
    expect(nodalError(fast, method, direct.at)).toBeLessThan(1e-12);
  },
);

test("a long run takes a fixed number of evaluations a step", () => {
  const problem = fractional({ interval, order: 0.5, initial: 0, rhs: (t, y) => 1 + t - y * y });
  expect(solve(problem, backwardDifference({ steps: 20000 })).stats.evaluations).toBeLessThan(14e4);
});

test("time-fractional diffusion converges with the stencil's order in time", () => {
  // Central differences are exact for x(1 − x).
  const growth = (t: number) => 1 + t ** 4.5;
  const problem = spaceTime({
    domain: [0, 1],
    interval,
    order: 0.5,
    initial: (x) => x * (1 - x),
    forcing: (x, t) => (gamma(5.5) / 24) * t ** 4 * x * (1 - x) + 2 * growth(t),
  });
  const error = (steps: number) => {
    const u = solve(problem, methodOfLines({ cells: 8, time: backwardDifference({ steps }) }));
    return Math.abs(u.at(0.5, 1) - growth(1) / 4);
  };
  expect(Math.abs(observedOrder([160, 320], error) - 3)).toBeLessThan(0.1);
});
