import { hasCode } from "../../base/errors.js";
import { maxNorm } from "../../numerics/vectors.js";
import type { Step } from "./trial-space.js";

/** Solves the equations of successive steps. */
export interface StepSolver {
  /** Overwrites the step's coefficients, which hold a guess. */
  solve(step: Step): void;
  /** Iterations so far, over all steps. */
  readonly iterations: number;
}

const maxIterations = 200;

/**
 * Subtracts `correct`'s output from the step's coefficients until they settle at rounding level.
 * Returns false once the corrections shrink by less than the factor `slowest`, or are not finite.
 */
export function settle(
  { length: k, inherited, coefficients: F }: Step,
  correct: (out: Float64Array) => void,
  correction: Float64Array,
  slowest: number,
): boolean {
  let [position, velocity] = [0, 0];
  for (let i = 0, size = inherited.length / 2; i < size; i++) {
    position = Math.max(position, Math.abs(inherited[i]));
    velocity = Math.max(velocity, Math.abs(inherited[size + i]));
  }
  for (let iteration = 0, previous = NaN; iteration < maxIterations; iteration++) {
    try {
      correct(correction);
    } catch (error) {
      // Past the first call, a value that is not finite is the iteration's fault and not the user's.
      if (iteration > 0 && hasCode(error, "non-finite")) return false;
      throw error;
    }
    for (let j = 0; j < F.length; j++) F[j] -= correction[j];
    const change = maxNorm(correction);
    if (!Number.isFinite(change)) return false;
    // A change of F this small is lost when k F is added to v.
    const rounding = Number.EPSILON * (velocity / k + maxNorm(F));
    const rate = change / previous;
    if (change <= rounding) return true;
    // The first two corrections may be alike in size only because the guess was good in one component.
    const stalled = rate > (iteration === 1 ? 1 : slowest);
    // Corrections that stall where they can no longer move U are the noise of the right-hand side.
    if (stalled) return change <= 16 * (rounding + (Number.EPSILON * position) / (k * k));
    if (change * rate <= 0.1 * rounding) return true;
    previous = change;
  }
  return false;
}
