import { expect, test } from "vitest";
import {
  errorNorm,
  gamma,
  methodOfLines,
  mittagLeffler,
  solve,
  spaceTime,
  trapezoid,
} from "../../../lib/index.js";
import { observedOrder } from "../../support/order.js";

test.each([
  ["central", 2],
  ["compact", 4],
] as const)("%s differences have order %d with moving boundary values", (laplacian, expected) => {
  // Both the time derivative and the diffusion cancel the forcing exactly, which leaves only the error in space.
  const exact = (x, t) => (1 + t) * Math.exp(x);
  const forcing = (x, t) => Math.exp(x) * (t ** 0.4 / gamma(1.4) - 2 * (1 + t));
  const problem = spaceTime({
    domain: [1, 2],
    interval: [0, 1],
    order: 0.6,
    diffusion: 2,
    initial: Math.exp,
    boundary: exact,
    forcing,
  });
  const time = trapezoid({ steps: 600, grading: 2 });
  const error = (cells) =>
    errorNorm(solve(problem, methodOfLines({ cells, time, laplacian })), exact);
  expect(Math.abs(observedOrder([2, 4], error) - expected)).toBeLessThan(0.15);
});

test("a memory term gives the Mittag-Leffler solution, between grid points too", () => {
  const problem = spaceTime({
    domain: [0, Math.PI],
    interval: [0, 1],
    diffusion: 0,
    memory: { singularity: 0.5 },
    initial: Math.sin,
  });
  const u = solve(problem, methodOfLines({ cells: 200, time: trapezoid({ steps: 200 }) }));
  const amplitude = mittagLeffler(-gamma(0.5) * 0.777 ** 1.5, 1.5);
  expect(u.at(1, 0.777)).toBeCloseTo(amplitude * Math.sin(1), 4);
  expect(u.derivative(1, 0.777)).toBeCloseTo(amplitude * Math.cos(1), 4);
});
