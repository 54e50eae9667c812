import fc from "fast-check";
import { expect, test } from "vitest";
import { scaledBesselI } from "../../../lib/index.js";

// Reference values from mpmath at 30 digits, on both sides of each change of formula.
test.each([
  [0, 0, 1],
  [3, 0, 0],
  [0, 0.5, 0.6450352704491501],
  [0, 19.9, 0.0900085888643896],
  [0, 20, 0.08978031188482602],
  [0, 84000, 0.0013764836877021343],
  [0.25, 3, 0.23936423467676546],
  [1, 0.001, 0.0004995003123542213],
  [2.5, 7, 0.09539504324515043],
  [8, 31.9, 0.025732538632780064],
  [8, 32, 0.02577391191607889],
  [32, 100, 0.00024299239065076787],
  [128, 1, 2.8089734172104877e-255],
  [128, 900, 1.4970994375351573e-6],
  [128, 8191, 0.0016213734321995183],
  [128, 84000, 0.0012485811464879209],
])("the scaled Bessel function of order %d at %d has 14 digits", (order, x, value) => {
  expect(Math.abs(scaledBesselI(order, x) - value)).toBeLessThanOrEqual(1e-14 * value);
});

test("neighbouring orders obey the three-term recurrence", () => {
  const range = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const holds = fc.property(range(1, 60), range(-2, 9), (order, logX) => {
    const x = Math.exp(logX);
    const [below, at, above] = [-1, 0, 1].map((k) => scaledBesselI(order + k, x));
    return Math.abs(below - above - ((2 * order) / x) * at) <= 1e-13 * below;
  });
  fc.assert(holds, { seed: 1, numRuns: 500 });
});

test("a negative order or argument is refused", () => {
  expect(() => scaledBesselI(-1, 1)).toThrow(/order must be/);
  expect(() => scaledBesselI(1, -1)).toThrow(/x must be/);
});
