import { expect, test } from "vitest";
import {
  errorNorm,
  integroDifferential,
  predictorCorrector,
  rectangle,
  solve,
  trapezoid,
  uniformMesh,
} from "../../../lib/index.js";

const problem = integroDifferential({
  interval: [1, 3],
  order: [0.6, 0.9],
  initial: [1, 0],
  rhs: (t, [u, v]) => [v - u, Math.sin(t * u)],
  memory: { singularity: 0.3, convolution: Math.cos, of: (_, [u, v]) => [-u * v, -v] },
});

test.each([rectangle, trapezoid, predictorCorrector])(
  "%o gives by FFT on equal steps what it gives by direct sums",
  (method) => {
    // Moving one node by a few roundings is enough to have the mesh treated as uneven.
    const mesh = uniformMesh([1, 3], 600).map((t, k) => (k === 1 ? t + 2e-14 : t));
    const direct = solve(problem, method({ mesh }));
    const fast = solve(problem, method({ steps: 600 }));
    expect(errorNorm(fast, direct.at, { at: "mesh" })).toBeLessThan(1e-12);
    expect(fast.stats.evaluations).toBeLessThan(direct.stats.evaluations / 10);
  },
);
