import { errorNorm, type Method, type Problem, solve } from "../../../lib/index.js";

/** The largest error over the nodes and components. */
export function nodalError(
  problem: Problem,
  method: Method,
  exact: (t: number) => number | number[],
) {
  return errorNorm(solve(problem, method), exact, { at: "mesh" });
}
