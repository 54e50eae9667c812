import { expect } from "vitest";
import { solve, uniformMesh } from "../../lib/index.js";

/** The largest |error|/(1 + |y|): on a grid, inside steps, and ever closer to the start and the given times. */
export function worstError(solution, exact, special: number[] = []) {
  const [a, b] = solution.problem.interval;
  const { mesh } = solution;
  const times = uniformMesh([a, b], 201);
  const stride = Math.ceil(mesh.length / 150);
  for (let k = 1; k < mesh.length; k += stride) {
    for (const x of [0.001, 0.43, 1]) times.push(mesh[k - 1] + x * (mesh[k] - mesh[k - 1]));
  }
  for (const t of [a, ...special]) {
    for (let k = 1; k < 250; k += 1 + (k >> 3)) times.push(t + (b - t) * 10 ** -k);
  }
  let worst = 0;
  for (const t of times.filter((t) => t === a || t - a > 1e-270)) {
    const [value, wanted] = [[solution.at(t)].flat(), [exact(t)].flat()];
    wanted.forEach((y, i) => (worst = Math.max(worst, Math.abs(value[i] - y) / (1 + Math.abs(y)))));
  }
  return worst;
}

/** Solves an example, and expects the error to be within ten tolerances and within ten times its estimate. */
export function expectContract({ problem, exact, special = [] }, tolerance: number) {
  const y = solve(problem, { tolerance });
  const error = worstError(y, exact, special);
  expect(error).toBeLessThan(10 * tolerance);
  // The exact solutions have rounding errors of their own.
  expect(error).toBeLessThan(10 * y.errorEstimate + 2e-14);
  expect(y.errorEstimate).toBeLessThan(100 * tolerance);
  return y;
}
