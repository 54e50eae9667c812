import { expect, test } from "vitest";
import { derivativeSystem, piecewiseCollocation, solve } from "../../lib/index.js";

const method = piecewiseCollocation({ degree: 10, steps: 3 });

test("the highest derivative may stand under an integral that enters nonlinearly", () => {
  // With y = eᵗ, the integral of y‴ from 1 is eᵗ − e.
  const problem = derivativeSystem({
    interval: [1, 2],
    initial: [Math.E, Math.E, Math.E],
    kernel: (_t, _s, d) => d[3],
    rhs: (_t, [y, dy], integral) => (y * dy) / (integral + Math.E),
  });
  const values = solve(problem, method).at(1.7);
  expect(values).toHaveLength(4);
  for (const value of values) expect(value).toBeCloseTo(Math.exp(1.7), 11);
});

test("the memory may have a singular weight", () => {
  const problem = derivativeSystem({
    interval: [0, 1],
    initial: [0],
    singularity: 0.5,
    kernel: (_t, _s, [, dy]) => dy,
    rhs: (t, _d, integral) => 1 + 2 * Math.sqrt(t) - integral,
  });
  expect(solve(problem, method).at(0.6)[0]).toBeCloseTo(0.6, 13);
});

test("errors name the user's own fields", () => {
  const options = { interval: [0, 1], initial: [1], kernel: () => 1, rhs: () => 1 };
  expect(() => derivativeSystem({ ...options, initial: [] })).toThrow(/initial must be/);
  expect(() => solve(derivativeSystem({ ...options, kernel: () => NaN }), method)).toThrow(
    /derivativeSystem: kernel\(/,
  );
});
