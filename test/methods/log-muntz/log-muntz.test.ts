import { expect, test } from "vitest";
import {
  errorNorm,
  extended,
  fractional,
  implicitVolterra,
  integroDifferential,
  logMuntzCollocation,
  refineLogMuntz,
  solve,
} from "../../../lib/index.js";
import { logMuntzBasis, roundedValuesAt } from "../../../lib/methods/log-muntz/basis.js";
import { gaussLegendre } from "../../../lib/numerics/quadrature/gauss.js";
import { observedOrder } from "../../support/order.js";
import { caputoSystem, smoothAbel, smoothCubic } from "../../support/problems.js";

/** y′ = h − ∫ y² ds on [1, 3], with the solution e¹⁻ᵗ. */
const decay = {
  problem: integroDifferential({
    interval: [1, 3],
    order: 1,
    initial: 1,
    rhs: (t, y) => -y - Math.expm1(2 - 2 * t) / 2,
    memory: { of: (_s, y) => -y * y },
  }),
  exact: (t) => Math.exp(1 - t),
};
const decayExtended = {
  rhs: (t, y) => t.sub(1).mul(-2).exp().sub(1).div(-2).sub(y),
  kernel: (_t, _s, y) => y.mul(y).neg(),
};

test("the basis is orthogonal, and every g_Q has Q zeros", () => {
  const { functions } = logMuntzBasis(8);
  const { nodes, weights } = gaussLegendre(100);
  const rows = Array.from(nodes, (u) => roundedValuesAt(functions, u ** 6));
  functions.forEach((_, p) =>
    functions.forEach((_, q) => {
      const product = rows.reduce(
        (sum, g, k) => sum + 6 * nodes[k] ** 5 * weights[k] * g[p] * g[q],
        0,
      );
      expect(product).toBeCloseTo(p === q ? 1 / (2 * Math.floor(q / 2) + 1) : 0, 12);
    }),
  );
  for (const Q of [1, 2, 15, 24]) expect(logMuntzBasis(Q).roots).toHaveLength(Q);
  expect(logMuntzBasis(1).roots[0]).toBeCloseTo(1 / Math.E, 15);
});

test.each([
  ["a first-order equation", 2, 2, decay],
  ["a first-order equation", 4, 3, decay],
  ["a first-order equation", 8, 5, decay],
  ["a Volterra equation", 5, 3, smoothCubic],
  ["an Abel equation", 6, 3, smoothAbel(0.5)],
  ["a Caputo system", 5, 3, caputoSystem([1.5, 1.5])],
])("on %s, %i points have order %i", (_, points, order, { problem, exact }) => {
  const method = (steps) => logMuntzCollocation({ steps, points });
  expect(method(1).order(problem)).toBe(order);
  const observed = observedOrder([24, 48], (steps) =>
    errorNorm(solve(problem, method(steps)), exact),
  );
  expect(Math.abs(observed - order)).toBeLessThan(0.3);
});

test("an odd number of points has the order of one point fewer, as the ends of the steps show", () => {
  const method = (steps) => logMuntzCollocation({ steps, points: 5 });
  const errorAt = (steps) =>
    errorNorm(solve(decay.problem, method(steps)), decay.exact, { at: "mesh" });
  expect(observedOrder([24, 48], errorAt)).toBeCloseTo(method(1).order(decay.problem), 0);
});

test("one step holds t ln t and its derivatives exactly", () => {
  const problem = fractional({
    interval: [0, 2],
    order: 1,
    initial: 0,
    rhs: (t, y) => (1 + t) * Math.log(t) + 1 - y,
  });
  const y = solve(problem, logMuntzCollocation({ steps: 1, points: 4 }));
  expect(errorNorm(y, (t) => t && t * Math.log(t))).toBeLessThan(1e-14);
  expect(y.derivative(0.5)).toBeCloseTo(1 + Math.log(0.5), 13);
  expect(y.derivative(0.5, 2)).toBeCloseTo(2, 13);
});

test("an equation that is implicit in y′ is solved as a system for y′ and y", () => {
  // y′ + sin(y′)/2 = cos t + sin(cos t)/2 − (1 − cos t) + ∫y.
  const problem = implicitVolterra({
    interval: [0, 2],
    forcing: (t) => [2 * Math.cos(t) - 1 + Math.sin(Math.cos(t)) / 2, 0],
    memory: { of: (_s, [slope, y]) => [y, slope] },
    outer: (_t, [slope], [memory, y]) => [memory - Math.sin(slope) / 2, y],
  });
  const y = solve(problem, logMuntzCollocation({ steps: 10, points: 13 }));
  expect(errorNorm(y, (t) => [Math.cos(t), Math.sin(t)])).toBeLessThan(1e-10);
});

test("refinement shows the local order 9 far below the rounding level of doubles", () => {
  const errorAt = (steps) => {
    const y = refineLogMuntz(
      solve(decay.problem, logMuntzCollocation({ steps, points: 15, quadraturePoints: 12 })),
      decayExtended,
    );
    const times = Array.from({ length: 50 }, (_, k) => 1 + k / 25 / steps);
    return Math.max(...times.map((t) => Math.abs(y(t).sub(extended(1).sub(t).exp()).toNumber())));
  };
  expect(errorAt(32)).toBeLessThan(1e-20);
  expect(Math.abs(observedOrder([16, 32], errorAt) - 9)).toBeLessThan(0.5);
});

test("refinement refuses another equation, another kind of solution and a time outside", () => {
  const method = logMuntzCollocation({ steps: 2, points: 3 });
  const y = solve(decay.problem, method);
  expect(() => refineLogMuntz(y, { ...decayExtended, rhs: () => 0 })).toThrow(/not those of/);
  expect(() => refineLogMuntz(solve(smoothCubic.problem, method), decayExtended)).toThrow(
    /first-order/,
  );
  expect(() => refineLogMuntz(y, decayExtended)(0)).toThrow(/\[1, 3\]/);
});
