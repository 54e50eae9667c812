import { expect, test } from "vitest";
import {
  errorNorm,
  fractional,
  integroDifferential,
  mittagLeffler,
  reproducingKernel,
  solve,
  volterra,
} from "../../../lib/index.js";
import { cardinalSplines } from "../../../lib/methods/reproducing-kernel/kernel-splines.js";
import { horner } from "../../../lib/numerics/approximation/polynomials.js";
import { observedOrder } from "../../support/order.js";
import { caputoSystem, circuit, smoothCubic } from "../../support/problems.js";

/** A nonlinear equation on [1, 3] with a weakly singular memory, orders α and 1, and the solution (e⁻ˣ, e⁻²ˣ). */
function decaying(alpha) {
  const integral = (order, rate, x) => x ** order * mittagLeffler(-rate * x, 1, 1 + order);
  const problem = integroDifferential({
    interval: [1, 3],
    order: [alpha, 1],
    initial: [1, 1],
    rhs: (t, [u]) => [
      Math.sqrt(Math.PI) * integral(0.5, 2, t - 1) - integral(1 - alpha, 1, t - 1),
      -2 * u * u,
    ],
    memory: { singularity: 0.5, of: (_s, [u]) => [-u * u, 0] },
  });
  return { problem, exact: (t) => [Math.exp(1 - t), Math.exp(2 - 2 * t)] };
}
const code = (code) => expect.objectContaining({ code });

test("the cardinal splines are cardinal where doubles cannot invert the Gram matrix", () => {
  const mesh = Float64Array.from({ length: 26 }, (_, k) => 2 + k / 10);
  cardinalSplines(mesh, 5).forEach((spline, l) =>
    spline.forEach((c, cell) => {
      expect(c[0]).toBeCloseTo(Number(cell === l + 1), 12);
      if (cell > 0) expect(horner(spline[cell - 1], 0.1, 1)).toBeCloseTo(c[1], 9);
    }),
  );
});

test.each([
  ["a fractional system", 3, decaying(0.4)],
  ["a fractional system", 5, decaying(0.8)],
  ["a Volterra equation", 4, smoothCubic],
  ["an integro-differential equation", 4, circuit],
])("on %s, smoothness %i is the order", (_, smoothness, { problem, exact }) => {
  const errorAt = (steps) =>
    errorNorm(solve(problem, reproducingKernel({ steps, smoothness })), exact);
  expect(Math.abs(observedOrder([12, 24], errorAt) - smoothness)).toBeLessThan(0.5);
});

test("the fixed iteration converges to Newton's solution", () => {
  const run = (iterations) =>
    solve(smoothCubic.problem, reproducingKernel({ steps: 8, iterations }));
  const [few, many] = [run(4), run(80)];
  expect(errorNorm(many, run(undefined).at)).toBeLessThan(1e-10);
  expect(few.stats.lastChange).toBeCloseTo(errorNorm(few, run(3).at, { at: "nodes" }), 12);
});

test("the Taylor replacement leaves linear terms alone, and solves the changed equation", () => {
  const method = (taylorDegree) => reproducingKernel({ steps: 16, taylorDegree, iterations: 30 });
  const [plain, replaced] = [undefined, 1].map((m) => solve(circuit.problem, method(m)));
  expect(errorNorm(replaced, plain.at)).toBeLessThan(1e-10);
  expect(() => reproducingKernel({ steps: 16, taylorDegree: 1 })).toThrow(/iterations must be/);
  // For y = t², the tangent at t is 2ts − t², whose square integrates to t⁵/3 instead of t⁵/5.
  const changed = integroDifferential({
    interval: [0, 0.8],
    order: 1,
    initial: 0,
    rhs: (t) => 2 * t - t ** 5 / 3,
    memory: { of: (_s, y) => y * y },
  });
  expect(errorNorm(solve(changed, method(1)), (t) => t * t)).toBeLessThan(1e-8);
});

test("an iteration that diverges says so", () => {
  const problem = fractional({
    interval: [0, 4],
    order: 0.3,
    initial: 0,
    rhs: (_t, y) => 3 - y ** 3,
  });
  for (const iterations of [3, 30]) {
    expect(() => solve(problem, reproducingKernel({ steps: 8, iterations }))).toThrow(/diverges/);
  }
});

test("kernels too dependent for extended precision are refused", () => {
  const problem = volterra({ interval: [0, 1], forcing: Math.cos, memory: { linear: () => 1 } });
  expect(() => solve(problem, reproducingKernel({ steps: 40, smoothness: 9 }))).toThrow(
    code("ill-conditioned"),
  );
  expect(() => reproducingKernel({ steps: 201 })).toThrow(code("too-large"));
});

test("orders above 1, where the scheme is unstable, are declined", () => {
  expect(reproducingKernel({ steps: 8 }).obstacle(caputoSystem([0.5, 1.5]).problem)).toMatch(
    /at most 1/,
  );
});
