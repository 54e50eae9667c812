import { type Solution, uniformMesh } from "../../../lib/index.js";

/** The largest error of any component at 38 evenly spaced times. */
export function largestError(y: Solution, exact: (t: number) => number | number[]) {
  const errors = uniformMesh(y.problem.interval, 37).flatMap((t) => {
    const wanted = [exact(t)].flat();
    return [y.at(t)].flat().map((value, i) => Math.abs(value - wanted[i]));
  });
  return Math.max(...errors);
}
