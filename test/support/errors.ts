import {
  errorNorm,
  type Method,
  type Problem,
  type Solution,
  solve,
  type State,
  uniformMesh,
} from "../../lib/index.js";

/** A problem with its exact solution. */
export interface Example {
  problem: Problem;
  exact: (t: number) => State;
}

/** The largest error over all components, at the nodes and between them. */
export function errorOf({ problem, exact }: Example, method: Method) {
  const y = solve(problem, method);
  const points = [...y.nodes, ...y.mesh].sort((s, t) => s - t);
  const between = points.slice(1).map((t, k) => (points[k] + t) / 2);
  const errors = [...points, ...between].flatMap((t) => {
    const values = [y.at(t)].flat();
    return [exact(t)].flat().map((value, i) => Math.abs(value - values[i]));
  });
  return errors.reduce((a, b) => Math.max(a, b));
}

/** The largest error over the nodes and components. */
export function nodalError(
  problem: Problem,
  method: Method,
  exact: (t: number) => number | number[],
) {
  return errorNorm(solve(problem, method), exact, { at: "mesh" });
}

/** The largest error of any component at 38 evenly spaced times. */
export function largestError(y: Solution, exact: (t: number) => number | number[]) {
  const errors = uniformMesh(y.problem.interval, 37).flatMap((t) => {
    const wanted = [exact(t)].flat();
    return [y.at(t)].flat().map((value, i) => Math.abs(value - wanted[i]));
  });
  return Math.max(...errors);
}
