import fc from "fast-check";
import { expect, test } from "vitest";
import { LuMatrix } from "../../../lib/numerics/algebra/lu.js";
import { Newton } from "../../../lib/numerics/algebra/newton.js";

test("dense and banded factorisations leave a residual at rounding level", () => {
  const sizes = fc.record({
    size: fc.integer({ min: 1, max: 30 }),
    band: fc.integer({ min: 0, max: 8 }),
  });
  fc.assert(
    fc.property(sizes, ({ size, band }) => {
      const entry = (i, j) =>
        Math.abs(i - j) > band ? 0 : Math.sin(1 + 3 * i * i + 7 * j * j + i * j);
      const matrix = new LuMatrix(size, band);
      for (let i = 0; i < size; i++) {
        for (let j = 0; j < size; j++)
          if (entry(i, j)) matrix.entries[matrix.index(i, j)] = entry(i, j);
      }
      expect(matrix.factor()).toBe(true);
      const x = new Float64Array(size).fill(1);
      matrix.solve(x);
      const scale = Math.max(...x.map(Math.abs));
      for (let i = 0; i < size; i++) {
        expect(Math.abs(x.reduce((sum, v, j) => sum + entry(i, j) * v, -1))).toBeLessThan(
          1e-13 * scale,
        );
      }
    }),
    { seed: 2 },
  );
});

test("a singular matrix is reported", () => {
  const matrix = new LuMatrix(2);
  matrix.entries.set([1, 2, 2, 4]);
  expect(matrix.factor()).toBe(false);
});

function root(f, guess, time?) {
  const x = Float64Array.of(guess);
  new Newton(1).solve((v, out) => void (out[0] = f(v[0])), x, { time });
  return x[0];
}

test("Newton's method reaches rounding level", () => {
  expect(Math.abs(root((x) => x * x - 2, 1) - Math.SQRT2)).toBeLessThan(3e-16);
});

test("Newton's method recovers where full steps diverge or leave the domain", () => {
  expect(root((x) => Math.atan(x - 1), 5)).toBeCloseTo(1, 14);
  expect(root((x) => Math.log(x), 10)).toBeCloseTo(1, 14);
});

test("a failure names the time and the residual, and gives advice", () => {
  expect(() => root((x) => x * x + 1, 1, 0.25)).toThrow(
    /at t = 0.25: the residual is 1\..*more steps/,
  );
});
