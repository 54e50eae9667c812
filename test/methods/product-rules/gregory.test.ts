import { expect, test } from "vitest";
import { gregory, secondOrder, solve, volterra } from "../../../lib/index.js";
import { endCorrections } from "../../../lib/methods/product-rules/gregory.js";
import { observedOrder } from "../../support/order.js";
import { circuit, smoothLinear } from "../../support/problems.js";
import { errorOf } from "../../support/errors.js";

test("the end weights of order 6 are Gregory's", () => {
  const weights = [95 / 288, 317 / 240, 23 / 30, 793 / 720, 157 / 160];
  endCorrections(6).forEach((delta, j) => expect(1 + delta).toBeCloseTo(weights[j], 15));
});

test.each([2, 3, 4, 5, 6, 7, 8])("the rule of order %d has that order", (order) => {
  const problem = secondOrder({
    interval: [1, 13],
    initial: 0,
    initialDerivatives: [1],
    rhs: (_t, y) => -y,
  });
  for (const example of [
    smoothLinear,
    circuit,
    { problem, exact: (t: number) => Math.sin(t - 1) },
  ]) {
    if (order > 6 && example === circuit) continue; // It is at rounding level.
    const observed = observedOrder([128, 256], (steps) =>
      errorOf(example, gregory({ steps, order })),
    );
    expect(observed).toBeGreaterThan(order - 0.4);
  }
});

test("a convolution term gives the direct sum's result, with a few evaluations a step", () => {
  const common = { interval: [0, 12], forcing: Math.sin };
  const method = gregory({ steps: 1000 });
  const fast = solve(
    volterra({ ...common, memory: { convolution: (lag) => -Math.cos(lag) } }),
    method,
  );
  const direct = solve(
    volterra({ ...common, memory: { linear: (t, s) => -Math.cos(t - s) } }),
    method,
  );
  for (const t of [1, 6, 12]) expect(fast.at(t)).toBeCloseTo(direct.at(t), 13);
  expect(fast.stats.evaluations).toBeLessThan(15_000);
});
