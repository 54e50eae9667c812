import { expect, test } from "vitest";
import { blockByBlock, firstKind, volterra } from "../../../lib/index.js";
import { observedOrder } from "../../support/order.js";
import { caputoSystem, circuit, smoothAbel, smoothCubic } from "../../support/problems.js";
import { errorOf, type Example } from "../../support/errors.js";

const orderOn = (example: Example) =>
  observedOrder([16, 32], (steps) => errorOf(example, blockByBlock({ steps })));

test("smooth kernels give order 6", () => {
  for (const example of [smoothCubic, circuit])
    expect(Math.abs(orderOn(example) - 6)).toBeLessThan(0.3);
});

test("singular weights give at least order 5", () => {
  expect(orderOn(smoothAbel(0.5))).toBeGreaterThan(5);
  expect(orderOn(caputoSystem([1.8, 1.5]))).toBeGreaterThan(5);
});

test("a single Romberg panel is exact for degree 7, but does not converge", () => {
  const method = (steps: number) => blockByBlock({ steps, history: "single-panel" });
  const quartic = volterra({
    interval: [0, 1],
    forcing: (t) => t ** 4 - t ** 6 / 6,
    memory: { linear: (_t, s) => s },
  });
  expect(errorOf({ problem: quartic, exact: (t) => t ** 4 }, method(7))).toBeLessThan(1e-14);
  expect(errorOf(circuit, method(64))).toBeGreaterThan(errorOf(circuit, method(32)) / 2);
  expect(method(7).order(quartic)).toBeUndefined();
});

test("the guess chooses the branch of a first-kind equation", () => {
  const problem = firstKind({
    interval: [0, 1],
    initial: 0,
    forcing: (t) => t ** 3 / 3,
    memory: { of: (_s, y) => y * y },
  });
  for (const sign of [1, -1]) {
    const method = blockByBlock({ steps: 4, guess: (t) => 2 * sign * t });
    expect(errorOf({ problem, exact: (t) => sign * t }, method)).toBeLessThan(1e-12);
  }
});
