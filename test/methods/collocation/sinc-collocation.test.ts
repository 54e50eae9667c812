import { expect, test } from "vitest";
import { secondOrder, sincCollocation, volterra } from "../../../lib/index.js";
import { circuit, smoothCubic, smoothLinear } from "../../support/problems.js";
import { errorOf } from "../../support/errors.js";

test("the error falls almost exponentially, between the nodes too", () => {
  const oscillator = secondOrder({
    interval: [1, 2],
    initial: 0,
    initialDerivatives: [1],
    rhs: (_t, y) => -y,
  });
  for (const example of [
    smoothLinear,
    smoothCubic,
    circuit,
    { problem: oscillator, exact: (t: number) => Math.sin(t - 1) },
  ]) {
    const [coarse, fine] = [24, 48].map((steps) => errorOf(example, sincCollocation({ steps })));
    expect(fine).toBeLessThan(Math.max(1e-4 * coarse, 1e-13));
    expect(fine).toBeLessThan(1e-6);
  }
});

test("a solution that is not smooth at the start needs no more nodes", () => {
  const problem = volterra({
    interval: [0, 1],
    forcing: (t) => Math.sqrt(t) + (2 / 3) * t ** 1.5,
    memory: { linear: () => -1 },
  });
  expect(errorOf({ problem, exact: Math.sqrt }, sincCollocation({ steps: 40 }))).toBeLessThan(
    1e-13,
  );
});
