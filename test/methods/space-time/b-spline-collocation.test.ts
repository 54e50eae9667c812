import { describe, expect, it } from "vitest";
import {
  beta,
  bSplineCollocation,
  gamma,
  solve,
  spaceTime,
  type SpaceTimeSolution,
} from "../../../lib/index.js";
import { observedOrder } from "../../support/order.js";

const { sin, cos, exp, PI, abs } = Math;
type Field = (x: number, t: number) => number;

const knotError = (u: SpaceTimeSolution, exact: Field, t: number) =>
  Math.max(...u.grid.map((x) => abs(u.at(x, t) - exact(x, t))));

/** The kernel with exponent γ, applied to t^p. */
const moment = (singularity: number, p: number, t: number) =>
  beta(1 - singularity, p + 1) * t ** (p + 1 - singularity);

/** An equation with every term, on [−1, 1] × [2, 3], whose solution is (1 + (t − 2)^p) f(x). */
function full(order: number, p: number, f: (x: number) => number, fxx = f) {
  const exact: Field = (x, t) => (1 + (t - 2) ** p) * f(x);
  const caputo = (s: number) =>
    p === 0 ? 0 : (gamma(p + 1) / gamma(p + 1 - order)) * s ** (p - order);
  const spread = (s: number) => 0.5 * (1 + s ** p) + 2 * (moment(0.3, 0, s) + moment(0.3, p, s));
  const problem = spaceTime({
    domain: [-1, 1],
    interval: [2, 3],
    order,
    diffusion: 0.5,
    memory: { singularity: 0.3, coefficient: 2 },
    forcing: (x, t) => caputo(t - 2) * f(x) - spread(t - 2) * fxx(x),
    initial: (x) => exact(x, 2),
    boundary: exact,
  });
  return { problem, exact };
}

describe("bSplineCollocation", () => {
  it.each([1, 0.6])("has order 1 in time for a derivative of order %f", (order) => {
    const { problem, exact } = full(
      order,
      2,
      (x) => x ** 3 + x * x,
      (x) => 6 * x + 2,
    );
    const error = (steps: number) =>
      knotError(solve(problem, bSplineCollocation({ steps, cells: 8 })), exact, 3);
    expect(observedOrder([400, 800], error)).toBeCloseTo(1, 1);
  });

  it("has order 2 in space, 4 with the shape tuned to the mode, and 0 with a fixed shape", () => {
    const { problem, exact } = full(
      1,
      0,
      (x) => sin(PI * x),
      (x) => -PI * PI * sin(PI * x),
    );
    const order = (shape: (h: number) => number) =>
      observedOrder([64, 128], (cells) =>
        knotError(
          solve(problem, bSplineCollocation({ steps: 10, cells, shape: shape(2 / cells) })),
          exact,
          3,
        ),
      );
    expect(order(() => 0)).toBeCloseTo(2, 1);
    expect(order((h) => -((PI * h) ** 2) / 6)).toBeCloseTo(4, 1);
    expect(abs(order(() => -0.2))).toBeLessThan(0.05);
  });

  it("is exact for a steady cubic, between the knots and levels and in its derivatives", () => {
    const { problem } = full(
      0.5,
      0,
      (x) => x ** 3,
      (x) => 6 * x,
    );
    const u = solve(problem, bSplineCollocation({ steps: 5, cells: 6 }));
    const x = 0.41;
    for (const t of [2, 2.1, 3]) {
      [x ** 3, 3 * x * x, 6 * x, 6, 0].forEach((value, d) =>
        expect(u.derivative(x, t, d)).toBeCloseTo(2 * value, 10),
      );
    }
  });

  it("solves the heat equation, which has no history", () => {
    const heat = spaceTime({ domain: [0, PI], interval: [0, 1], initial: sin });
    expect(solve(heat, bSplineCollocation({ steps: 1000, cells: 60 })).at(1, 1)).toBeCloseTo(
      sin(1) * exp(-1),
      3,
    );
  });

  it("gives the polynomial piece that George, Yaseen and Khan print for moving boundary values", () => {
    const exact: Field = (x, t) => (t + 1) * cos(PI * x);
    const problem = spaceTime({
      domain: [0, 1],
      interval: [0, 1],
      diffusion: 0,
      memory: { singularity: 1 / 3 },
      forcing: (x, t) => (1 + PI * PI * (moment(1 / 3, 0, t) + moment(1 / 3, 1, t))) * cos(PI * x),
      initial: (x) => exact(x, 0),
      boundary: exact,
    });
    const u = solve(problem, bSplineCollocation({ steps: 100, cells: 20, shape: -0.001 }));
    const piece = [0, 1, 2, 3, 4].map((p) =>
      Number((u.derivative(0, 1, p) / gamma(p + 1)).toPrecision(6)),
    );
    expect(piece).toEqual([2, -0.0163534, -9.84508, 0.613676, 1.95785]);
  });

  it("refuses what would make its matrix singular", () => {
    const data = { domain: [0, 1], interval: [0, 1], initial: sin };
    const method = bSplineCollocation({ steps: 1, cells: 4 });
    expect(() => bSplineCollocation({ steps: 1, cells: 4, shape: -2 })).toThrow(/shape/);
    expect(method.obstacle(spaceTime({ ...data, diffusion: 0 }))).toMatch(/needs diffusion/);
    const backwards = spaceTime({ ...data, memory: { singularity: 0, coefficient: -1 } });
    expect(() => solve(backwards, method)).toThrow(/more steps/);
  });
});
