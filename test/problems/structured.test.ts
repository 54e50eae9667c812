import { expect, test } from "vitest";
import { abelSystem, beta, gamma, linearFractional, residual } from "../../lib/index.js";

const linear = {
  interval: [1, 3],
  order: [0.5, 1],
  initial: [0, 1],
  matrix: [
    [0, 1],
    [2, 0],
  ],
};
const abel = {
  interval: [1, 2],
  forcing: () => [0, 0],
  order: 0.5,
  kernel: [
    [1, 2],
    [3, 4],
  ],
};

test("linearFractional takes its forcing as a function or as powers of t − a", () => {
  const exact = (t) => [Math.sqrt(t - 1), t];
  const series = [
    { power: 0, coefficient: [gamma(1.5) - 1, 1] },
    { power: 0.5, coefficient: [0, -2] },
    { power: 1, coefficient: [-1, 0] },
  ];
  for (const forcing of [series, (t) => [gamma(1.5) - t, 1 - 2 * Math.sqrt(t - 1)]]) {
    expect(residual(linearFractional({ ...linear, forcing }), exact)).toBeLessThan(1e-9);
  }
  expect(residual(linearFractional(linear), exact)).toBeGreaterThan(0.1);
});

test("abelSystem gives each entry its own weight", () => {
  const order = [
    [0.25, 1],
    [0.5, 0.25],
  ];
  const forcing = (t) =>
    order.map((row, i) =>
      row.reduce(
        (g, alpha, j) => g - abel.kernel[i][j] * (j + 1) * beta(alpha, 1) * (t - 1) ** alpha,
        i + 1,
      ),
    );
  expect(residual(abelSystem({ ...abel, order, forcing }), () => [1, 2])).toBeLessThan(1e-12);
});

test.each([
  [() => linearFractional({ ...linear, matrix: [[1, 2]] }), /matrix must be an array of 2 rows/],
  [() => linearFractional({ ...linear, forcing: 3 }), /forcing must be a function/],
  [
    () => linearFractional({ ...linear, forcing: [{ power: -1, coefficient: [0, 0] }] }),
    /forcing\[0\].power/,
  ],
  [() => abelSystem({ ...abel, order: 0 }), /order/],
  [() => abelSystem({ ...abel, kernel: [[1, 2], [3]] }), /kernel\[1\]/],
  [() => abelSystem({ ...abel, forcing: () => 1 }), /must be an array/],
])("bad input names its field (%#)", (make, message) => {
  expect(make).toThrow(message);
});
