import { hasCode } from "../../base/errors.js";

/**
 * Solves on growing shares of the interval, each from the last one's values. The equations of a global method
 * can have several roots, and this follows the one that a short interval singles out.
 */
export function continueToOne(solveUpTo: (share: number) => void): void {
  for (let reached = 0, stride = 1 / 16, failures = 0; reached < 1;) {
    const share = Math.min(reached + stride, 1);
    try {
      solveUpTo(share);
      reached = share;
      stride = Math.min(2 * stride, 1 / 4);
    } catch (error) {
      if (!hasCode(error, "no-convergence") || ++failures > 8) throw error;
      stride = (share - reached) / 4;
    }
  }
}

/**
 * Lets `solve` overwrite the guess x, and puts the guess back if it fails. An iteration that does not converge may owe
 * that to rounding, so `checkConditionAt` then gets the chance to throw the better error.
 */
export function solveOrRestore(
  x: Float64Array,
  solve: () => void,
  checkConditionAt: (x: Float64Array) => unknown,
): void {
  const guess = x.slice();
  try {
    solve();
  } catch (error) {
    x.set(guess);
    if (hasCode(error, "no-convergence")) checkConditionAt(x);
    throw error;
  }
}
