import { expect, test } from "vitest";
import {
  abelSystem,
  beta,
  errorNorm,
  fractional,
  mittagLeffler,
  recursiveTau,
  solve,
  volterra,
} from "../../../lib/index.js";
import { circuit, smoothLinear } from "../../support/problems.js";

const abel = (kernel, singularity = 0.5) =>
  volterra({ interval: [0, 1], forcing: () => 1, memory: { singularity, kernel } });
const obstacle = (problem) => recursiveTau({ degree: 8 }).obstacle(problem);

test("the error and τ fall exponentially on a Caputo equation on [1, 3]", () => {
  const problem = fractional({ interval: [1, 3], order: 0.5, initial: 1, rhs: (_t, y) => -y });
  const runs = [4, 8, 12, 22].map((degree) => solve(problem, recursiveTau({ degree })));
  const errors = runs.map((y) => errorNorm(y, (t) => mittagLeffler(-Math.sqrt(t - 1), 0.5)));
  for (const k of [1, 2]) {
    expect(errors[k]).toBeLessThan(errors[k - 1] / 300);
    // The error at the start is τ pₙ₊₁(0), and |pₙ₊₁(0)| = n + 2.
    expect(Math.abs(runs[k].at(1) - 1) / runs[k].stats.tau1).toBeCloseTo(4 * k + 6, 4);
  }
  expect(errors[3]).toBeLessThan(1e-13);
});

test("a system with polynomial kernels and a polynomial solution is solved exactly on [0, 2]", () => {
  // The solution is (√t, 1 + t), and I(p) is the Abel integral of sᵖ.
  const I = (p, t) => beta(0.5, p + 1) * t ** (p + 0.5);
  const problem = abelSystem({
    interval: [0, 2],
    order: 0.5,
    kernel: (t, s) => [
      [-t, Math.sqrt(s)],
      [1, -1 - s],
    ],
    forcing: (t) => [
      Math.sqrt(t) + t * I(0.5, t) - I(0.5, t) - I(1.5, t),
      1 + t - I(0.5, t) + I(0, t) + 2 * I(1, t) + I(2, t),
    ],
  });
  const y = solve(problem, recursiveTau({ degree: 5 }));
  expect(errorNorm(y, (t) => [Math.sqrt(t), 1 + t])).toBeLessThan(1e-12);
  expect(y.derivative(1)[0]).toBeCloseTo(0.5, 11);
  expect(Math.max(y.stats.tau1, y.stats.tau2)).toBeLessThan(1e-12);
});

test.each([
  ["the kernel ts", smoothLinear],
  ["an integro-differential equation", circuit],
])("it solves %s", (_, { problem, exact }) => {
  expect(errorNorm(solve(problem, recursiveTau({ degree: 20 })), exact)).toBeLessThan(1e-10);
});

test("it detects a solution with powers that the canonical polynomials lack", () => {
  const order = [
    [0.25, 1],
    [0.25, 0.75],
  ];
  const kernel = [
    [1, 1],
    [1, 1],
  ];
  const withFirst = (g) =>
    abelSystem({ interval: [0, 1], order, kernel, forcing: (t) => [g(t), t] });
  expect(obstacle(withFirst(Math.cos))).toMatch(/component 1 .* a constant term/);
  expect(obstacle(withFirst((t) => Math.sin(t ** 0.25)))).toMatch(/component 1 .*\(1\/4\)/);
  expect(obstacle(withFirst(Math.sqrt))).toBeUndefined();
});

test("it detects leading terms that are singular at once, or at a later power", () => {
  const kernel = [
    [1, 2],
    [2, 4],
  ];
  expect(
    obstacle(abelSystem({ interval: [0, 1], order: 0.5, kernel, forcing: () => [1, 0] })),
  ).toMatch(/regular matrix/);
  // ∫(3t − 4s) s² ds vanishes.
  const cancelling = abel((t, s, y) => (3 * t - 4 * s) * y, 0);
  expect(() => solve(cancelling, recursiveTau({ degree: 8 }))).toThrow(/breaks down at power 2/);
});

test("it declines equations outside its class", () => {
  for (const f of [
    Math.abs,
    Math.sqrt,
    Math.sin,
    (y) => y + 1e-9 * y * y,
    (y) => Math.min(y, 50),
  ]) {
    expect(obstacle(abel((_t, _s, y) => f(y)))).toMatch(/linear equation/);
  }
  expect(obstacle(abel((t, s, y) => Math.exp(s - t) * y))).toMatch(/polynomials/);
  expect(obstacle(abel((_t, _s, y) => y, 1 / Math.PI))).toMatch(/rational/);
});

test("a weak kernel, whose canonical polynomials cancel, is solved well or refused", () => {
  const outcomes = [4, 8, 12, 16, 24, 40, 60].map((degree) => {
    const exact = (t) => Math.exp(t / 1000) * (1 + Math.sin(t));
    const forcing = (t) =>
      exact(t) -
      Math.expm1(t / 1000) -
      (Math.exp(t / 1000) * (Math.sin(t) / 1000 - Math.cos(t)) + 1) / 1000.001;
    const problem = volterra({ interval: [0, 1], forcing, memory: { linear: () => 1e-3 } });
    try {
      return errorNorm(solve(problem, recursiveTau({ degree })), exact) < 1e-3;
    } catch (error) {
      return error.code;
    }
  });
  expect(new Set(outcomes)).toEqual(new Set([true, "ill-conditioned"]));
});
