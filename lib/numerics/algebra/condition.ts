import { VolterraError } from "../../base/errors.js";
import type { LuMatrix } from "./lu.js";

/** Past this condition number, double precision guarantees fewer than three digits. */
const conditionLimit = 1e13;

/**
 * Factors the matrix in place, and estimates its condition number ‖ |A⁻¹| |A| ‖∞ (Skeel's, which scaling the rows
 * does not change) at the cost of a few solves. It is Infinity for a singular matrix.
 */
export function factorWithCondition(matrix: LuMatrix): number {
  const { size, bandwidth, entries } = matrix;
  const rowSums = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const last = Math.min(i + bandwidth, size - 1);
    for (let j = Math.max(i - bandwidth, 0); j <= last; j++) {
      rowSums[i] += Math.abs(entries[matrix.index(i, j)]);
    }
  }
  if (!matrix.factor()) return Infinity;

  // Hager's ascent for the 1-norm of B = diag(rowSums) A⁻ᵀ. The uneven start avoids symmetric stationary points.
  const x = rowSums.map((_, i) => (1 + i / size) / (1.5 * size - 0.5));
  let estimate = 0;
  for (let pass = 0; pass < 5; pass++) {
    matrix.solveTransposed(x);
    const norm = x.reduce((sum, value, i) => sum + rowSums[i] * Math.abs(value), 0);
    if (!Number.isFinite(norm)) return Infinity;
    if (norm <= estimate) break;
    estimate = norm;
    for (let i = 0; i < size; i++) x[i] = x[i] < 0 ? -rowSums[i] : rowSums[i];
    matrix.solve(x);
    const steepest = x.reduce((k, value, i) => (Math.abs(value) > Math.abs(x[k]) ? i : k), 0);
    x.fill(0)[steepest] = 1;
  }
  return estimate;
}

/**
 * Returns a condition number, or refuses one past the limit. `what` names the system, as in
 * "chebyshevTau: the Tau system", and `advice` is a sentence on what to change.
 */
export function checkCondition(
  what: string,
  condition: number,
  advice: string,
  limit = conditionLimit,
): number {
  if (condition <= limit) return condition;
  const state = Number.isFinite(condition)
    ? `has a condition number of about ${condition.toExponential(0)}, so rounding may leave no correct digits`
    : "is singular";
  throw new VolterraError("ill-conditioned", `${what} ${state}. ${advice}`);
}

/** Factors the matrix in place and returns its condition number, or refuses it as `checkCondition` does. */
export function factorOrRefuse(matrix: LuMatrix, what: string, advice: string): number {
  return checkCondition(what, factorWithCondition(matrix), advice);
}

/** Factors the matrix of the linear equations that end at time t, or says that they are singular. */
export function factorOrThrow(matrix: LuMatrix, t: number): void {
  if (matrix.factor()) return;
  const advice = "Use more steps, or check that the equation determines its solution.";
  throw new VolterraError(
    "ill-conditioned",
    `The linear system at t = ${t} is singular. ${advice}`,
  );
}
