import { expect, test } from "vitest";
import { eulerMaruyama, solve, stochasticVolterra } from "../../../lib/index.js";
import { indices } from "../../../lib/numerics/vectors.js";
import { wienerPath } from "../../../lib/numerics/wiener.js";
import { observedOrder } from "../../support/order.js";

const mean = (paths: number, of: (seed: number) => number) =>
  indices(paths).reduce((sum, seed) => sum + of(seed), 0) / paths;

test.each([
  [0.7, 0.1],
  [0.01, 0.49],
  [0.99, 0],
  [-0.5, -1],
])("both histories equal the plain double sum, for singularities %f and %f", (gamma, sigma) => {
  const [steps, h] = [600, 3 / 600];
  const f = (s: number, y: number) => Math.cos(s) - Math.sin(y) / 2;
  const g = (_s: number, y: number) => 0.3 + Math.cos(y) / 20;
  const w = wienerPath(5, steps, 3, 1);
  const y = [1];
  for (let n = 1; n <= steps; n++) {
    const term = (k: number) =>
      ((n - k) * h) ** -gamma * f(2 + k * h, y[k]) * h +
      ((n - k) * h) ** -sigma * g(0, y[k]) * (w[k + 1] - w[k]);
    y.push(indices(n).reduce((sum, k) => sum + term(k), 1));
  }
  const problem = stochasticVolterra({
    interval: [2, 5],
    initial: 1,
    drift: { singularity: gamma, of: f },
    noise: { singularity: sigma, of: g },
  });
  for (const history of ["exponentials", "direct"] as const) {
    const path = solve(problem, eulerMaruyama({ steps, seed: 5, history }));
    for (const n of [1, 2, 77, steps]) expect(path.at(path.mesh[n])).toBeCloseTo(y[n], 11);
  }
});

test("geometric Brownian motion converges with strong order 1/2", () => {
  const problem = stochasticVolterra({
    interval: [1, 3],
    initial: 1,
    drift: { of: (_s, y) => -y / 4 },
    noise: { of: (_s, y) => y / 2 },
  });
  const slope = observedOrder([32, 128, 512], (steps) =>
    mean(400, (seed) => {
      const exact = Math.exp(-0.75 + wienerPath(seed, 1, 2, 1)[1] / 2);
      return Math.abs(solve(problem, eulerMaruyama({ steps, seed })).at(3) - exact);
    }),
  );
  expect(Math.abs(slope - 0.5)).toBeLessThan(0.08);
});

test("a singular noise has the strong order that the method states", () => {
  const problem = stochasticVolterra({
    interval: [0, 2],
    initial: 0,
    noise: { singularity: 0.3, of: () => 1 },
  });
  const end = (steps: number, seed: number) => solve(problem, eulerMaruyama({ steps, seed })).at(2);
  const slope = observedOrder([8, 32, 128], (steps) =>
    Math.sqrt(mean(500, (seed) => (end(steps, seed) - end(2 * steps, seed)) ** 2)),
  );
  expect(Math.abs(slope - (eulerMaruyama({ steps: 8 }).order(problem) ?? NaN))).toBeLessThan(0.05);
});

test("a system's Wiener processes have variance t and are uncorrelated, also across seeds", () => {
  const problem = stochasticVolterra({
    interval: [0, 3],
    initial: [0, 0],
    noise: { of: () => [1, 1] },
  });
  const paths = 4000;
  const w = indices(paths + 1).map((seed) =>
    solve(problem, eulerMaruyama({ steps: 12, seed })).at(1.25),
  );
  // Four standard errors.
  const bound = (4 * 1.25 * Math.SQRT2) / Math.sqrt(paths);
  expect(Math.abs(mean(paths, (k) => w[k][1] ** 2) - 1.25)).toBeLessThan(bound);
  expect(Math.abs(mean(paths, (k) => w[k][0] * w[k][1]))).toBeLessThan(bound);
  expect(Math.abs(mean(paths, (k) => w[k][0] * w[k + 1][0]))).toBeLessThan(bound);
});

test("a noise too singular for Itô's integral is refused", () => {
  const options = { interval: [0, 1], initial: 0, noise: { singularity: 0.5, of: () => 1 } };
  expect(() => stochasticVolterra(options)).toThrow(
    /noise.singularity must be a finite number < 0.5/,
  );
});
