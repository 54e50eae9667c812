import { VolterraError } from "../../base/errors.js";
import { allocate } from "../../base/limits.js";
import { findCell } from "../../numerics/mesh.js";
import type { Approximation } from "../../solutions/approximation.js";
import { evaluateStep, type Step, type TrialSpace } from "./trial-space.js";

/** The steps of a solve, before they are taken. */
export interface StepPlan {
  readonly steps: number;
  /** The node with the index n, from 0 to `steps`. */
  node(n: number): number;
  /** The trial space of the step from node n to node n + 1. */
  space(n: number): TrialSpace;
}

/** Gives each step its storage, and makes the approximation from those that it keeps. */
export interface StepStore extends Approximation {
  /** The step with the index n. Steps are asked for in order, and one may share storage with the one before. */
  open(n: number): Step;
}

/** Keeps every step, in one flat array. */
export function keepAll(plan: StepPlan, size: number): StepStore {
  const mesh = Float64Array.from({ length: plan.steps + 1 }, (_, n) => plan.node(n));
  const offsets = new Float64Array(plan.steps + 1);
  for (let n = 0; n < plan.steps; n++) offsets[n + 1] = offsets[n] + plan.space(n).tests + 2;
  const storage = allocate(offsets[plan.steps], size);
  const open = (n: number): Step =>
    stepOn(plan, n, size, storage.subarray(offsets[n] * size, offsets[n + 1] * size));
  return { mesh, open, ...evaluators((t) => open(findCell(mesh, t))) };
}

/** Keeps only the steps that hold the given times, which increase and include both ends of the interval. */
export function keepSome(plan: StepPlan, size: number, times: readonly number[]): StepStore {
  const kept: Step[] = [];
  let spare: Step | undefined;
  const open = (n: number): Step => {
    const [space, start, end] = [plan.space(n), plan.node(n), plan.node(n + 1)];
    const wanted = times[kept.length] <= end;
    if (!wanted && spare?.space === space) {
      const { inherited, coefficients } = spare;
      return { space, start, length: end - start, inherited, coefficients };
    }
    const step = stepOn(plan, n, size, allocate(space.tests + 2, size));
    if (!wanted) spare = step;
    while (times[kept.length] <= end) kept.push(step);
    return step;
  };
  const holding = (t: number): Step => {
    const cell = findCell(times, t);
    const nearest = t - times[cell] < times[cell + 1] - t ? cell : cell + 1;
    if (Math.abs(t - times[nearest]) <= 1e-12 * Math.abs(t)) return kept[nearest];
    const message = `The solution was kept only at the times of saveAt. The nearest to ${t} is ${times[nearest]}.`;
    throw new VolterraError("outside-interval", message);
  };
  return { mesh: times, open, ...evaluators(holding) };
}

function stepOn(plan: StepPlan, n: number, size: number, storage: Float64Array): Step {
  const start = plan.node(n);
  return {
    space: plan.space(n),
    start,
    length: plan.node(n + 1) - start,
    inherited: storage.subarray(0, 2 * size),
    coefficients: storage.subarray(2 * size),
  };
}

function evaluators(holding: (t: number) => Step): Pick<Approximation, "evaluate" | "derivative"> {
  const derivative = (t: number, order: number, out: Float64Array): void => {
    const step = holding(t);
    evaluateStep(step, (t - step.start) / step.length, order, out);
  };
  return { evaluate: (t, out) => derivative(t, 0, out), derivative };
}
