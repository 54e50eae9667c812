import { expect, test } from "vitest";
import { exponentialIntegral } from "../../../lib/index.js";

// Reference values from mpmath at 30 digits, on both sides of each change of formula.
test.each([
  [-50, -3.783264029550459e-24],
  [-5, -0.0011482955912753257],
  [-1.01, -0.21574162379448997],
  [-1, -0.21938393439552029],
  [-0.001, -6.331539364136149],
  [0.01, -4.017929465426669],
  [1, 1.8951178163559368],
  [10.01, 2514.3548628544086],
  [41.9, 3.850253338361457e16],
  [42, 4.2447960921368504e16],
  [700, 1.4509787360525608e301],
])("Ei(%d) has 14 digits", (x, value) => {
  expect(Math.abs(exponentialIntegral(x) / value - 1)).toBeLessThan(1e-14);
});

test("the pole of Ei is refused", () => {
  expect(() => exponentialIntegral(0)).toThrow(/other than 0/);
});
