import fc from "fast-check";
import { expect, test } from "vitest";
import { beta, gaussJacobi, gaussLegendre, gaussLobatto } from "../../../lib/index.js";

const integrate = ({ nodes, weights }, f) =>
  nodes.reduce((sum, x, k) => sum + weights[k] * f(x), 0);

test("an n-point Gauss–Jacobi rule integrates every power below 2n", () => {
  const exponent = fc.double({ min: -0.99, max: 3, noNaN: true });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 30 }), exponent, exponent, (n, a, b) => {
      const rule = gaussJacobi(n, a, b);
      for (const p of [0, 1, n, 2 * n - 1]) {
        const ratio = integrate(rule, (x) => x ** p) / beta(a + 1, b + p + 1);
        expect(Math.abs(ratio - 1)).toBeLessThan(1e-13);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("weights next to a strong singularity keep their accuracy at 200 points", () => {
  for (const rule of [gaussJacobi(200, -0.9, 0), gaussJacobi(200, 0, -0.9)]) {
    expect(Math.abs(integrate(rule, () => 1) / 10 - 1)).toBeLessThan(2e-14);
  }
});

test("a Gauss–Legendre rule fails at degree 2n", () => {
  expect(integrate(gaussLegendre(2), (x) => x ** 4)).toBeCloseTo(1 / 5 - 1 / 180, 15);
});

test("a Lobatto rule has both ends and integrates every power up to 2n − 3", () => {
  for (const n of [2, 3, 8, 33]) {
    const rule = gaussLobatto(n);
    expect([rule.nodes[0], rule.nodes[n - 1]]).toEqual([0, 1]);
    for (const p of [0, 1, 2 * n - 3])
      expect(integrate(rule, (x) => x ** p)).toBeCloseTo(1 / (p + 1), 14);
  }
});
