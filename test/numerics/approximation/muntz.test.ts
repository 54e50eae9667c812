import { expect, test } from "vitest";
import { beta, gaussLegendre, gaussMuntz, muntzLegendre } from "../../../lib/index.js";
import { commonExponent, muntzBasis } from "../../../lib/numerics/approximation/muntz.js";
import { dot } from "../../../lib/numerics/vectors.js";

test.each([
  [0.01, 0.5, 99],
  [0.1, 0.1, 0],
  [0.28, 0.28, 0],
  [0.5, -1.5, 1],
  [0.9, 0.9, 0],
  [0.999, 0.999, 0],
  [3, 0.5, -2 / 3],
])(
  "the 60-point rule for exponent %f, singularity %f and power %f has all its moments",
  (e, s, p) => {
    const { nodes, weights } = gaussMuntz(60, e, s, p);
    for (let k = 0; k < 120; k++) {
      const sum = dot(
        weights,
        nodes.map((x) => x ** k),
      );
      expect(Math.abs(sum / (e * beta(e * (k + p + 1), 1 - s)) - 1)).toBeLessThan(1e-12);
    }
  },
);

test("Müntz–Legendre polynomials are orthogonal, with squared norm 1/(2nλ + 1)", () => {
  const { nodes, weights } = gaussLegendre(20);
  // With u = x³ the integrand is a polynomial.
  const product = (m: number, n: number) =>
    dot(
      weights,
      nodes.map(
        (x) => 3 * x * x * muntzLegendre(m, 1 / 3, x ** 3) * muntzLegendre(n, 1 / 3, x ** 3),
      ),
    );
  expect(product(7, 12)).toBeCloseTo(0, 13);
  expect(product(12, 12)).toBeCloseTo(1 / 9, 13);
});

test("the cardinal basis differentiates a power times a Müntz polynomial", () => {
  const { nodes } = gaussLegendre(6);
  const row = muntzBasis(nodes, 0.4)(0.7, 2, 0.3);
  expect(
    dot(
      row,
      nodes.map((x) => x ** 4),
    ),
  ).toBeCloseTo(1.9 * 0.9 * 0.7 ** -0.1, 12);
});

test("the common exponent divides rational powers, and is a quarter otherwise", () => {
  expect([[1, 2], [0.5, 2 / 3], [Math.SQRT1_2]].map(commonExponent)).toEqual([1, 1 / 6, 1 / 4]);
});
