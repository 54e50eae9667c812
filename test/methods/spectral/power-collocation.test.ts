import { describe, expect, test } from "vitest";
import {
  beta,
  erfcx,
  fractional,
  gamma,
  gaussMuntz,
  integroDifferential,
  jacobiCollocation,
  multiTerm,
  muntzCollocation,
  solve,
  volterra,
} from "../../../lib/index.js";
import { dot } from "../../../lib/numerics/vectors.js";
import { observedOrder } from "../../support/order.js";
import { caputoSystem, smoothAbel, smoothCubic } from "../../support/problems.js";
import { largestError } from "../../support/errors.js";

const relaxation = fractional({ interval: [2, 6], order: 0.5, initial: 1, rhs: (_t, y) => -y });
const relaxed = (t: number) => erfcx(Math.sqrt(t - 2));

describe.each([
  ["muntzCollocation", muntzCollocation({ degree: 40 })],
  ["jacobiCollocation", jacobiCollocation({ degree: 40, smoothing: 4 })],
])("%s", (_name, method) => {
  test("solves integral equations, and a system with an order above 1", () => {
    for (const { problem, exact } of [smoothCubic, smoothAbel(0.25), caputoSystem([1.5, 0.75])]) {
      expect(largestError(solve<number | number[]>(problem, method), exact)).toBeLessThan(1e-7);
    }
  });

  test("solves the Bagley–Torvik equation from nonzero initial values, with derivatives", () => {
    const power = (t: number, order: number) =>
      (gamma(3.5) / gamma(3.5 - order)) * (t - 1) ** (2.5 - order);
    const exact = (t: number) => 2 + 3 * (t - 1) + power(t, 0);
    const problem = multiTerm({
      interval: [1, 4],
      order: 2,
      lowerOrders: [1.5],
      initial: 2,
      initialDerivatives: [3],
      rhs: (t, y, damping) => power(t, 2) + power(t, 1.5) + exact(t) - y - damping,
    });
    const y = solve(problem, method);
    expect(largestError(y, exact)).toBeLessThan(1e-11);
    expect(y.derivative(1)).toBe(3);
    expect(y.derivative(2.5)).toBeCloseTo(3 + power(2.5, 1), 10);
    expect(y.derivative(2.5, 2)).toBeCloseTo(power(2.5, 2), 9);
  });

  test("starts inside the domain of a kernel that is undefined at zero", () => {
    const problem = volterra({
      interval: [0, 1],
      forcing: () => 1,
      memory: { of: (_s, y) => 1 / y },
    });
    expect(solve(problem, method).at(1)).toBeCloseTo(Math.sqrt(3), 10);
  });

  test("names the time at which a solution that blows up was lost", () => {
    const problem = fractional({ interval: [0, 3], order: 1, initial: 1, rhs: (_t, y) => y * y });
    expect(() => solve(problem, method)).toThrow(/did not converge at t = (0\.9|1\.)/);
  });
});

test("growth past what one polynomial can hold is refused", () => {
  const problem = volterra({ interval: [0, 1], forcing: () => 1, memory: { linear: () => 45 } });
  expect(() => solve(problem, muntzCollocation({ degree: 40 }))).toThrow(
    expect.objectContaining({ code: "ill-conditioned" }),
  );
});

test.each(["interior", "lobatto"] as const)(
  "Müntz collocation at %s nodes converges exponentially",
  (nodes) => {
    const errors = [4, 8, 12, 16, 60].map((degree) =>
      largestError(solve(relaxation, muntzCollocation({ degree, nodes })), relaxed),
    );
    for (let k = 1; k < 4; k++) expect(errors[k]).toBeLessThan(errors[k - 1] / 200);
    expect(errors[4]).toBeLessThan(1e-13);
  },
);

test("a Müntz solution meets the equation at its nodes, by the derivative's own Gauss rule", () => {
  const alpha = 0.3;
  const rhs = (t: number, y: number) => t - Math.sin(y);
  const y = solve(
    fractional({ interval: [0, 2], order: alpha, initial: 1, rhs }),
    muntzCollocation({ degree: 6 }),
  );
  const { nodes, weights } = gaussMuntz(3, alpha, alpha);
  for (const t of y.nodes) {
    const slopes = nodes.map((x) => x ** (1 / alpha - 1) * y.derivative(t * x ** (1 / alpha)));
    const caputo = (t ** (1 - alpha) * dot(weights, slopes)) / (alpha * gamma(1 - alpha));
    expect(caputo).toBeCloseTo(rhs(t, y.at(t)), 11);
  }
});

/** D^0.6 u = f + ∫(t − s)^(−1/3) (u + D^0.4 u)² ds, with u = t^0.7. */
const kappa = gamma(1.7) / gamma(1.3);
const quadratic = integroDifferential({
  interval: [0, 1],
  order: 0.6,
  lowerOrders: [0.4],
  initial: 0,
  rhs: (t) =>
    (gamma(1.7) / gamma(1.1)) * t ** 0.1 -
    beta(2 / 3, 2.4) * t ** (31 / 15) -
    2 * kappa * beta(2 / 3, 2) * t ** (5 / 3) -
    kappa ** 2 * beta(2 / 3, 1.6) * t ** (19 / 15),
  memory: { singularity: 1 / 3, kernel: (_t, _s, u, du) => (u + du) ** 2 },
});

test("continuation finds the true root where a start from zero finds another", () => {
  const error = (guess?: () => number) => {
    const method = jacobiCollocation({ degree: 16, smoothing: 17, jacobi: [-0.26, -0.28], guess });
    return Math.abs(solve(quadratic, method).at(1) - 1);
  };
  expect(error()).toBeLessThan(1e-4);
  expect(error(() => 0)).toBeGreaterThan(1e-2);
});

test.each([1, 3, 5])(
  "Jacobi collocation with smoothing %i has at least its proven order",
  (smoothing) => {
    // y = 1 + x^(1 − μ) for x = t − 3, as singular as the kernel allows.
    const mu = Math.SQRT1_2;
    const exact = (t: number) => 1 + (t - 3) ** (1 - mu);
    const integral = (x: number) =>
      x ** (1 - mu) / (1 - mu) + beta(1 - mu, 2 - mu) * x ** (2 - 2 * mu);
    const problem = volterra({
      interval: [3, 5],
      forcing: (t) => exact(t) + integral(t - 3),
      memory: { singularity: mu, linear: () => -1 },
    });
    const order = observedOrder([6, 12, 24], (degree) => {
      const y = solve(problem, jacobiCollocation({ degree, smoothing }));
      return Math.max(...[3.5, 3.9, 4.4, 5].map((t) => Math.abs(y.at(t) - exact(t))));
    });
    expect(order).toBeGreaterThan(Math.floor(smoothing * (1 - mu)) + 1);
  },
);
