import { describe, expect, it } from "vitest";
import { fractional, gamma, mittagLeffler, solve, uniformMesh, volterra } from "../../lib/index.js";
import { expectContract } from "./contract.js";

const { cos, exp, PI, sin } = Math;

function expectSame(fast, direct, bound: number) {
  for (const t of uniformMesh(fast.problem.interval, 97)) {
    const [u, v] = [[fast.at(t)].flat(), [direct.at(t)].flat()];
    expect(Math.max(...u.map((value, i) => Math.abs(value - v[i])))).toBeLessThan(bound);
  }
}

describe("the automatic solver's fast paths", () => {
  it("carry a power kernel as its quadrature would", () => {
    for (const order of [0.4, 1.6]) {
      const of = (s, y) => (cos(s) - sin(y)) / gamma(order);
      const [exponentials, merged, direct] = [
        { of },
        { of, convolution: () => 1 },
        { kernel: (_t, s, y) => of(s, y) },
      ].map((term) =>
        solve(
          volterra({
            interval: [0, 8],
            forcing: () => 1,
            memory: { singularity: 1 - order, ...term },
          }),
          { tolerance: 1e-12 },
        ),
      );
      expectSame(exponentials, direct, 1e-12);
      expectSame(merged, direct, 1e-12);
    }
  });

  it("sum a long convolution of a system, across a breakpoint, as its quadrature would", () => {
    const convolution = (lag) => -cos(lag / 2) / (1 + lag / 50);
    const of = (_s, [u, v]) => [u + 0.1 * sin(v), v];
    const kernel = (t, s, y) => of(s, y).map((value) => convolution(t - s) * value);
    const forcing = (t) => [sin(3 * t), t > 70.3 ? cos(2 * t) : 0];
    const [fast, direct] = [{ convolution, of }, { kernel }].map((memory) =>
      solve(volterra({ interval: [0, 150], breakpoints: [70.3], forcing, memory }), {
        tolerance: 1e-8,
      }),
    );
    expectSame(fast, direct, 1e-7);
    expect(fast.stats.evaluations).toBeLessThan(direct.stats.evaluations / 3);
  });

  it("take 1,000 periods of a kernel that never fades in under 500,000 evaluations", () => {
    const forcing = (t) => sin(t) + ((cos(t / 2) - cos(t)) * 4) / 3;
    const problem = volterra({
      interval: [0, 2000 * PI],
      forcing,
      memory: { convolution: (lag) => -cos(lag / 2) },
    });
    expect(expectContract({ problem, exact: sin }, 1e-9).stats.evaluations).toBeLessThan(500_000);
  });

  it("do not mistake the rounding of a large convolution for roughness", () => {
    const forcing = (t) => exp(t / 10) * (sin(3 * t) + (1 - cos(3 * t)) / 3);
    const problem = volterra({
      interval: [0, 200],
      forcing,
      memory: { convolution: (lag) => -exp(lag / 10) },
    });
    const y = solve(problem, { tolerance: 1e-8, maxSteps: 1000 });
    expect(y.at(200) / (exp(20) * sin(600))).toBeCloseTo(1, 8);
  });

  it("cost evaluations in proportion to the interval, and keep only the chosen times", () => {
    const [short, long] = [500, 5000].map((end) =>
      solve(fractional({ interval: [0, end], order: 0.6, initial: 1, rhs: (t, y) => sin(t) - y }), {
        saveAt: [end, 400],
      }),
    );
    expect(long.stats.evaluations).toBeLessThan(10 * short.stats.evaluations);
    expect(long.mesh).toEqual([0, 400, 5000]);
    expect(long.at(400)).toBeCloseTo(short.at(400), 10);
    expect(long.errorEstimate).toBeLessThan(1e-10);
    expect(() => long.at(401)).toThrow(/only at the times in saveAt/);
  });
});

describe("on subdiffusion by the method of lines, the automatic solver", () => {
  const mode = (n: number) => Array.from({ length: n }, (_, i) => sin((PI * (i + 1)) / (n + 1)));
  const lines = (n: number, reaction: number, more = {}) =>
    fractional({
      interval: [0, 1],
      order: 0.7,
      initial: mode(n),
      rhs: (_t, u) =>
        u.map(
          (v, i) => ((u[i - 1] ?? 0) - 2 * v + (u[i + 1] ?? 0)) * (n + 1) ** 2 + reaction * exp(-v),
        ),
      ...more,
    });

  it("finds the exact decay of a mode", () => {
    const y = solve(lines(200, 0, { bandwidth: 1 }), { tolerance: 1e-8 });
    const rate = (402 * sin(PI / 402)) ** 2;
    for (const t of [1e-9, 0.01, 1])
      expect(y.at(t)[99]).toBeCloseTo(mode(200)[99] * mittagLeffler(-rate * t ** 0.7, 0.7), 8);
  });

  it("gets the same with a band, a given Jacobian, a dense matrix and unequal orders", () => {
    const jacobian = (_t, u) => u.map((v) => [169, -338 - exp(-v), 169]);
    const order = mode(12).map((_, i) => (i ? 0.7 : 0.7 + 1e-13));
    const [dense, ...others] = [
      {},
      { bandwidth: 1 },
      { bandwidth: 1, jacobian },
      { bandwidth: 1, order },
    ].map((more) => solve(lines(12, 1, more)));
    for (const other of others) expectSame(other, dense, 1e-10);
  });

  it("needs no more evaluations for more unknowns", () => {
    const [few, many] = [30, 300].map((n) =>
      solve(lines(n, 1, { bandwidth: 1 }), { tolerance: 1e-8 }),
    );
    expect(many.stats.evaluations).toBeLessThan(1.2 * few.stats.evaluations);
  });
});
