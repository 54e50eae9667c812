import { type Method, type Problem, solve } from "../../../lib/index.js";

/** The largest error over the nodes and components. */
export function nodalError(
  problem: Problem,
  method: Method,
  exact: (t: number) => number | number[],
): number {
  const y = solve(problem, method);
  const errors = y.mesh.flatMap((t) => {
    const expected = [exact(t)].flat();
    return [y.at(t)].flat().map((value, i) => Math.abs(value - expected[i]));
  });
  return errors.reduce((a, b) => Math.max(a, b));
}
