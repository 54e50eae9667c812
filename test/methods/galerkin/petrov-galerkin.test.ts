import { describe, expect, it } from "vitest";
import {
  beta,
  fractional,
  geometricMesh,
  integroDifferential,
  multiTerm,
  petrovGalerkin,
  secondOrder,
  solve,
  type Solution,
  uniformMesh,
} from "../../../lib/index.js";
import { observedOrder } from "../../support/order.js";

const { sin, cos, exp, abs, max } = Math;

/** The largest error of a derivative at `parts` points of each step; with one part, at the nodes. */
function worst(y: Solution<number>, exact: (t: number) => number, parts = 1, order = 0) {
  const times = y.mesh.slice(1).flatMap((t, n) => uniformMesh([y.mesh[n], t], parts).slice(1));
  return max(...times.map((t) => abs(y.derivative(t, order) - exact(t))));
}

const pendulum = secondOrder({
  interval: [0, 1],
  initial: 0,
  initialDerivatives: [1],
  rhs: (t, u, du) => sin(u) - 2 * cos(du) - sin(t) - sin(sin(t)) + 2 * cos(cos(t)),
});

/** A linear equation with memory on [a, a + 1], whose solution is x^(3−α) e^(−x) with x = t − a. */
function weaklySingular(alpha: number, a = 0) {
  const b = 3 - alpha;
  const u = (x: number) => x ** b * exp(-x);
  const du = (x: number) => (b - x) * x ** (b - 1) * exp(-x);
  const ddu = (x: number) => (b * (b - 1) - 2 * b * x + x * x) * x ** (b - 2) * exp(-x);
  const moment = beta(1 - alpha, b + 1);
  const rhs = (x: number, y: number, dy: number) =>
    ddu(x) + (x / (1 + x)) * (dy - du(x)) + y - u(x) - moment * x ** (4 - 2 * alpha);
  const problem = secondOrder({
    interval: [a, a + 1],
    initial: 0,
    initialDerivatives: [0],
    rhs: (t, y, dy) => rhs(t - a, y, dy),
    memory: { singularity: alpha, linear: (_t, s) => exp(s - a) },
  });
  return { problem, exact: (t: number) => u(t - a), slope: (t: number) => du(t - a) };
}

const kepler = (end: number) =>
  secondOrder({
    interval: [0, end],
    initial: [0.8, 0],
    initialDerivatives: [[0, Math.sqrt(1.5)]],
    rhs: (_t, [x, y]) => [x, y].map((q) => -q / (x * x + y * y) ** 1.5),
  });

describe.each([
  { continuity: "C0", degree: 1, nodal: 1, uniform: 1 },
  { continuity: "C0", degree: 2, nodal: 3, uniform: 3 },
  { continuity: "C0", degree: 3, nodal: 5, uniform: 4 },
  { continuity: "C1", degree: 2, nodal: 2, uniform: 2 },
  { continuity: "C1", degree: 3, nodal: 4, uniform: 4 },
  { continuity: "C1", degree: 4, nodal: 6, uniform: 5 },
] as const)(
  "the $continuity scheme of degree $degree",
  ({ continuity, degree, nodal, uniform }) => {
    const method = (steps: number) => petrovGalerkin({ steps, degree, continuity });
    const order = (error: (y: Solution<number>) => number) =>
      observedOrder([12, 24], (steps) => error(solve(pendulum, method(steps))));

    it("has its orders at the nodes, between them and in the derivative", () => {
      expect(abs(order((y) => worst(y, sin)) - nodal)).toBeLessThan(0.2);
      expect(abs(order((y) => worst(y, sin, 10)) - uniform)).toBeLessThan(0.3);
      expect(abs(order((y) => worst(y, cos, 10, 1)) - degree)).toBeLessThan(0.2);
      expect(method(1).order(pendulum)).toBeLessThanOrEqual(uniform);
    });

    it("is exact for a polynomial of its degree, in every derivative", () => {
      const r = degree;
      const problem = secondOrder({
        interval: [1, 2],
        initial: 1,
        initialDerivatives: [r],
        rhs: (t, y) => r * (r - 1) * t ** (r - 2) + sin(y - t ** r),
      });
      const y = solve(problem, method(3));
      for (let d = 0, factor = 1; d <= r + 1; factor *= r - d++) {
        expect(worst(y, (t) => factor * t ** (r - d), 4, d)).toBeLessThan(1e-10);
      }
    });
  },
);

describe("petrovGalerkin", () => {
  it("gives the nodal errors that Wang, Zhang, Tian and Yi print", () => {
    const error = (continuity: "C0" | "C1") =>
      worst(solve(pendulum, petrovGalerkin({ steps: 16, degree: 2, continuity })), sin);
    expect(error("C1").toExponential(2)).toBe("8.20e-4");
    expect(error("C0").toExponential(2)).toBe("1.77e-5");
  });

  it("gives the nodal errors that Li, Wang and Yi print for a smooth kernel", () => {
    const { problem, exact, slope } = weaklySingular(0);
    const y = solve(problem, petrovGalerkin({ steps: 32, degree: 2 }));
    expect(worst(y, exact).toExponential(2)).toBe("1.78e-7");
    expect(worst(y, slope, 1, 1).toExponential(2)).toBe("3.98e-7");
  });

  it.each([
    [0.5, 0],
    [0.9, 0],
    [0.3, 5],
  ])(
    "converges exponentially on a geometric mesh, for the singularity %f and the start %f",
    (alpha, a) => {
      const { problem, exact } = weaklySingular(alpha, a);
      const error = (steps: number) => {
        const mesh = geometricMesh(problem.interval, steps, 0.2);
        const degree = mesh.slice(1).map((_, n) => 2 * n + 2);
        return worst(solve(problem, petrovGalerkin({ mesh, degree })), exact, 5);
      };
      expect(error(6)).toBeLessThan(error(3) / 500);
      expect(error(9)).toBeLessThan(error(6) / 500);
      expect(error(9)).toBeLessThan(1e-11);
    },
  );

  it.each(["C0", "C1"] as const)(
    "solves a nonlinear system with two memory terms, one in y′, by %s",
    (continuity) => {
      // The solution is (t², eᵗ). The steps both grow and shrink.
      const problem = secondOrder({
        interval: [0, 1],
        initial: [0, 1],
        initialDerivatives: [[0, 1]],
        rhs: (t, [u, v]) => [
          2 - 2 * beta(0.3, 4) * t ** 3.3 + u * v - t * t * exp(t),
          v - t * exp(t),
        ],
        memory: [
          { singularity: 0.7, kernel: (_t, _s, [u], [du]) => [u * du, 0] },
          { convolution: exp, of: (_s, [, v]) => [0, v] },
        ],
      });
      const mesh = [0, 0.3, 0.31, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 1];
      const y = solve(problem, petrovGalerkin({ mesh, degree: 11, continuity }));
      for (const t of [0.2, 0.305, 0.9, 1]) {
        expect(y.at(t)[0]).toBeCloseTo(t * t, 13);
        expect(y.at(t)[1]).toBeCloseTo(exp(t), 13);
      }
    },
  );

  it("takes equations of order 2 from the other constructors, and no others", () => {
    const data = { interval: [0, 1], order: 2, initial: 1, initialDerivatives: [0] };
    const method = petrovGalerkin({ steps: 2, degree: 12 });
    expect(solve(fractional({ ...data, rhs: (_t, y) => -y }), method).at(1)).toBeCloseTo(
      cos(1),
      14,
    );
    const memory = integroDifferential({
      ...data,
      rhs: (t) => sin(t) - cos(t),
      memory: { of: (_s, y) => -y },
    });
    expect(solve(memory, method).at(1)).toBeCloseTo(cos(1), 14);
    expect(method.obstacle(fractional({ ...data, order: 1.5, rhs: () => 0 }))).toMatch(/order 2/);
    expect(method.obstacle(multiTerm({ ...data, lowerOrders: [0.5], rhs: () => 0 }))).toMatch(/y′/);
  });

  it("follows the slow solution of a stiff equation on long steps", () => {
    const problem = secondOrder({
      interval: [0, 5],
      initial: 0,
      initialDerivatives: [1],
      rhs: (t, y, dy) => -sin(t) - 1e8 * (y + y ** 3 - sin(t) - sin(t) ** 3) - 1e3 * (dy - cos(t)),
    });
    expect(worst(solve(problem, petrovGalerkin({ steps: 20, degree: 6 })), sin, 3)).toBeLessThan(
      1e-9,
    );
  });

  it("uses the band of a large stiff system", () => {
    const n = 3000;
    const mode = Array.from({ length: n }, (_, i) => sin((Math.PI * (i + 1)) / (n + 1)));
    const string = fractional({
      interval: [0, 1],
      order: 2,
      initial: mode,
      initialDerivatives: [mode.map(() => 0)],
      bandwidth: 1,
      rhs: (_t, y) => y.map((u, i) => n * n * ((y[i - 1] ?? 0) - 2 * u + (y[i + 1] ?? 0))),
    });
    const frequency = 2 * n * sin(Math.PI / (2 * (n + 1)));
    const y = solve(string, petrovGalerkin({ steps: 5, degree: 4 }));
    expect(y.at(1)[1500]).toBeCloseTo(cos(frequency) * mode[1500], 6);
  });

  it("keeps the energy of an orbit with C¹ steps, and loses it with C⁰ steps", () => {
    const growth = (continuity: "C0" | "C1") => {
      const peaks = [0, 0];
      const onStep = (t: number, q: number[], p: number[]) => {
        const error = abs(Math.hypot(...p) ** 2 / 2 - 1 / Math.hypot(...q) + 0.5);
        peaks[Number(t > 100)] = max(peaks[Number(t > 100)], error);
      };
      solve(
        kepler(1000),
        petrovGalerkin({ steps: 2000, degree: 4, continuity, onStep, saveAt: [] }),
      );
      return peaks[1] / peaks[0];
    };
    expect(growth("C1")).toBeLessThan(1.1);
    expect(growth("C0")).toBeGreaterThan(5);
  });

  it("shows the observer every node, in arrays that it may keep", () => {
    const seen: unknown[] = [];
    const y = solve(kepler(1), petrovGalerkin({ steps: 5, onStep: (...step) => seen.push(step) }));
    expect(seen).toEqual(y.mesh.slice(1).map((t) => [t, y.at(t), y.derivative(t)]));
  });

  it("gives the same values at the times of saveAt, and refuses the others", () => {
    const { problem } = weaklySingular(0.5);
    const all = solve(problem, petrovGalerkin({ steps: 10 }));
    const some = solve(problem, petrovGalerkin({ steps: 10, saveAt: [0.77, 0.5, 0.75] }));
    expect(some.mesh).toEqual([0, 0.5, 0.75, 0.77, 1]);
    expect(some.stats.steps).toBe(10);
    for (const t of some.mesh)
      expect([some.at(t), some.derivative(t)]).toEqual([all.at(t), all.derivative(t)]);
    expect(() => some.at(0.3)).toThrow(/saveAt/);
    expect(() => solve(problem, petrovGalerkin({ steps: 10, saveAt: [2] }))).toThrow(/saveAt\[0\]/);
  });

  it("reports a solution that blows up", () => {
    const problem = secondOrder({
      interval: [0, 2],
      initial: 1,
      initialDerivatives: [2],
      rhs: (_t, y) => 6 * y * y,
    });
    expect(() => solve(problem, petrovGalerkin({ steps: 50 }))).toThrow(
      /did not converge at t = (1|0\.9)/,
    );
  });

  it("refuses degrees that do not fit the scheme or the mesh", () => {
    expect(() => petrovGalerkin({ steps: 2, degree: 1, continuity: "C1" })).toThrow(
      /degree must be an integer ≥ 2/,
    );
    expect(() => petrovGalerkin({ steps: 3, degree: [2, 3] })).toThrow(/3 of them/);
    expect(() => petrovGalerkin({ steps: 2, degree: [2, 5], quadraturePoints: 4 })).toThrow(/≥ 5/);
  });
});
