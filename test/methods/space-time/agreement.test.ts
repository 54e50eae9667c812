import { describe, expect, it } from "vitest";
import {
  bSplineCollocation,
  errorNorm,
  gamma,
  mittagLeffler,
  muntzSpaceTime,
  solve,
  spaceTime,
} from "../../../lib/index.js";
import { observedOrder } from "../../support/order.js";

const { sin, PI } = Math;
const data = { domain: [0, 1], interval: [0, 1], initial: (x: number) => sin(PI * x) };

describe.each([
  {
    name: "diffusion through a memory",
    problem: spaceTime({ ...data, diffusion: 0, memory: { singularity: 0.5 } }),
    decay: (t: number) => mittagLeffler(-PI * PI * gamma(0.5) * t ** 1.5, 1.5),
  },
  {
    name: "subdiffusion",
    problem: spaceTime({ ...data, order: 0.5, diffusion: 0.1 }),
    decay: (t: number) => mittagLeffler(-0.1 * PI * PI * t ** 0.5, 0.5),
  },
])("one problem value for $name", ({ problem, decay }) => {
  const exact = (x: number, t: number) => sin(PI * x) * decay(t);
  const at = [0.25, 0.5, 1];

  it("is solved by the Müntz method to its Mittag-Leffler solution", () => {
    const u = solve(problem, muntzSpaceTime({ degree: 26, spaceDegree: 14 }));
    expect(errorNorm(u, exact, { at })).toBeLessThan(1e-8);
  });

  it("is solved by B-splines to the same solution, with order 1 in Δt = O(h²)", () => {
    const error = (steps: number) => {
      const u = solve(problem, bSplineCollocation({ steps, cells: Math.sqrt(steps) }));
      return errorNorm(u, exact, { at });
    };
    expect(error(1600)).toBeLessThan(2e-3);
    expect(observedOrder([400, 1600], error)).toBeCloseTo(1, 1);
  });
});
