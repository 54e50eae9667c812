import { withProgress } from "../../base/progress.js";
import type { Problem } from "../../problems/problem.js";
import { March, type Plan, startResolution } from "../stepping/march.js";

/** Where in each step two solutions are compared. */
const places = [1e-9, 0.003, 0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95];
/** A difference above this leaves no digit confirmed, and says nothing of how far off both runs are. */
const noDigit = 0.1;

/**
 * Estimates the largest |error|/(1 + |y|) of a run from a second one, with more points, a tighter tolerance and
 * an equation changed at the level of rounding. Errors that the problem amplifies grow differently in the two.
 */
export function globalError(
  problem: Problem,
  plan: Plan,
  first: Pick<March, "record" | "steps" | "unresolved">,
): number {
  const second = new March(problem, {
    tolerance: Math.max(plan.tolerance / 100, Math.min(plan.tolerance, 1e-13)),
    points: plan.points + 3,
    leastSteps: 2 * plan.leastSteps,
    maxSteps: 4 * first.steps + 2000,
    saveAt: plan.saveAt,
    bias: Number.EPSILON,
    probeReach: 1024,
  });
  withProgress("Estimating the error", (report) =>
    second.run((fraction) => {
      report(fraction);
      return true;
    }),
  );
  const end = first.record.mesh[first.record.mesh.length - 1];
  if (second.record.time < end) return Infinity;

  const [a] = problem.interval;
  const [y, better] = [new Float64Array(problem.size), new Float64Array(problem.size)];
  let largest = 0;
  const compare = (t: number): void => {
    if (t - a < startResolution || t > end) return;
    first.record.evaluate(t, 0, y);
    second.record.evaluate(t, 0, better);
    for (let i = 0; i < y.length; i++) {
      const size = 1 + Math.min(Math.abs(y[i]), Math.abs(better[i]));
      largest = Math.max(largest, Math.abs(y[i] - better[i]) / size);
    }
  };
  for (const { mesh } of [first.record, second.record]) {
    for (let k = 1; k < mesh.length; k++) {
      compare(mesh[k]);
      if (!plan.saveAt) for (const x of places) compare(mesh[k - 1] + x * (mesh[k] - mesh[k - 1]));
    }
  }
  if (!(largest < noDigit)) return Infinity;
  return Math.max(2 * largest, plan.saveAt ? 0 : first.unresolved, 4 * Number.EPSILON);
}
