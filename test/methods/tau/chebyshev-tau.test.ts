import { expect, test } from "vitest";
import {
  chebyshevTau,
  errorNorm,
  fractional,
  gamma,
  linearFractional,
  mittagLeffler,
  multiTerm,
  solve,
  volterra,
} from "../../../lib/index.js";
import {
  caputoSystem,
  circuit,
  diethelm,
  smoothAbel,
  smoothCubic,
} from "../../support/problems.js";

const relaxation = (rate, interval, order = 0.5) =>
  fractional({ interval, order, initial: 1, rhs: (_t, y) => -rate * y });
const triangular = (degree) => chebyshevTau({ degree, variant: "triangular" });
const code = (code) => expect.objectContaining({ code });

test("the projection converges exponentially on a relaxation on [1, 5]", () => {
  const exact = (t) => mittagLeffler(-2 * Math.sqrt(t - 1), 0.5);
  const errors = [6, 12, 18, 24, 36].map((degree) =>
    errorNorm(solve(relaxation(2, [1, 5]), chebyshevTau({ degree })), exact),
  );
  for (const k of [1, 2, 3]) expect(errors[k]).toBeLessThan(errors[k - 1] / 100);
  expect(errors[4]).toBeLessThan(1e-13);
});

test.each([
  ["Diethelm's problem", diethelm(0.5), 24],
  ["a cubic Volterra equation", smoothCubic, 28],
  ["a nonlinear Abel equation", smoothAbel(0.5), 44],
  ["a nonlinear system of two orders", caputoSystem([0.5, 1.5]), 16],
  ["an integro-differential equation", circuit, 16],
])("the projection solves %s to rounding", (_, { problem, exact }, degree) => {
  expect(errorNorm(solve(problem, chebyshevTau({ degree })), exact)).toBeLessThan(1e-12);
});

test("the projection's residual is orthogonal to the Chebyshev polynomials up to its degree", () => {
  // For y = 1 + ∫y and degree 1, y = c + dt leaves −d t²/2 + …, and t² is t − 1/8 up to T₂.
  const problem = volterra({ interval: [0, 1], forcing: () => 1, memory: { of: (_s, y) => y } });
  const y = solve(problem, chebyshevTau({ degree: 1 }));
  expect(y.at(0)).toBeCloseTo(8 / 9, 14);
  expect(y.derivative(0.3)).toBeCloseTo(16 / 9, 14);
});

test("a forcing that is singular at a start other than 0 loses nothing to the rounding of t", () => {
  const problem = volterra({
    interval: [1, 2],
    forcing: (t) => 1 + 4 * (t - 1) ** 0.25,
    memory: { singularity: 0.75, of: (_s, y) => -y },
  });
  expect(errorNorm(solve(problem, chebyshevTau({ degree: 16 })), () => 1)).toBeLessThan(1e-13);
});

test("an exponent equal to an irrational order restores exponential convergence", () => {
  const alpha = Math.SQRT1_2;
  const y = solve(relaxation(1, [0, 2], alpha), chebyshevTau({ degree: 20, exponent: alpha }));
  expect(errorNorm(y, (t) => mittagLeffler(-(t ** alpha), alpha))).toBeLessThan(1e-13);
  expect(triangular(20).obstacle(y.problem)).toMatch(/rational orders/);
});

test("the triangular form is the Taylor polynomial, and knows its error", () => {
  const y = solve(relaxation(0.5, [1, 3], 2 / 3), triangular(9));
  const taylor = (t) =>
    [0, 1, 2, 3, 4].reduce(
      (sum, k) => sum + (-0.5 * (t - 1) ** (2 / 3)) ** k / gamma((2 * k) / 3 + 1),
      0,
    );
  expect(errorNorm(y, taylor)).toBeLessThan(1e-14);
  const error = errorNorm(y, (t) => mittagLeffler(-0.5 * (t - 1) ** (2 / 3), 2 / 3), {
    mixed: true,
  });
  expect(y.errorEstimate / error).toBeCloseTo(1, 6);
});

test("the triangular form finds polynomial data in a multi-term equation on [2, 4]", () => {
  const problem = multiTerm({
    interval: [2, 4],
    order: 2,
    lowerOrders: [1.5],
    initial: 1,
    initialDerivatives: [1],
    rhs: (t, y, damping) => t - 1 - y - damping,
  });
  expect(errorNorm(solve(problem, triangular(12)), (t) => t - 1)).toBeLessThan(1e-13);
});

test("a forcing given as a series serves both variants, and sets the exponent", () => {
  const forcing = [
    { power: 0.25, coefficient: gamma(1.75) / gamma(1.25) },
    { power: 0.75, coefficient: 2 },
  ];
  const problem = linearFractional({
    interval: [0, 3],
    order: 0.5,
    initial: 0,
    matrix: -2,
    forcing,
  });
  for (const method of [triangular(5), chebyshevTau({ degree: 5 })]) {
    expect(errorNorm(solve(problem, method), (t) => t ** 0.75)).toBeLessThan(1e-9);
  }
});

test("a series that is cut too early, or that cancels, is refused", () => {
  const stiff = relaxation(6, [0, 1]);
  expect(() => solve(stiff, triangular(40))).toThrow(code("no-convergence"));
  expect(() => solve(stiff, triangular(400))).toThrow(code("ill-conditioned"));
});

test("the projection refuses a solution that grows by 26 digits", () => {
  const growth = relaxation(-60, [0, 1], 1);
  expect(() => solve(growth, chebyshevTau({ degree: 48 }))).toThrow(code("ill-conditioned"));
});

test("the triangular form names what it lacks", () => {
  const forced = fractional({
    interval: [0, 1],
    order: 0.5,
    initial: 0,
    rhs: (t, y) => Math.cos(t) - y,
  });
  expect(triangular(9).obstacle(forced)).toMatch(/linearFractional/);
  expect(triangular(9).obstacle(smoothCubic.problem)).toMatch(/linear equation/);
});
