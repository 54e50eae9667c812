import type { LuMatrix } from "./lu.js";

/** Writes f(x) to `out`, leaving `x` as it is. */
export type VectorFunction = (x: Float64Array, out: Float64Array) => void;

/** Fills `matrix` with the Jacobian of f at x, given `value` = f(x). */
export type JacobianFiller = (
  f: VectorFunction,
  x: Float64Array,
  value: Float64Array,
  matrix: LuMatrix,
) => void;

/**
 * Forward-difference Jacobians for functions of `size` unknowns. Columns that share no row of the
 * band are perturbed together, so a banded matrix costs 2·bandwidth + 1 calls.
 */
export function finiteDifferences(size: number): JacobianFiller {
  const moved = new Float64Array(size);
  const shifted = new Float64Array(size);
  return (f, x, value, matrix) => {
    const { bandwidth, entries } = matrix;
    const groups = Math.min(2 * bandwidth + 1, size);
    entries.fill(0);
    for (let group = 0; group < groups; group++) {
      moved.set(x);
      for (let j = group; j < size; j += groups) {
        // Away from zero, so that a function of |x| or √x stays on its branch.
        moved[j] += (x[j] < 0 ? -1.5e-8 : 1.5e-8) * Math.max(Math.abs(x[j]), 1);
      }
      f(moved, shifted);
      for (let j = group; j < size; j += groups) {
        const step = moved[j] - x[j];
        const last = Math.min(j + bandwidth, size - 1);
        for (let i = Math.max(j - bandwidth, 0); i <= last; i++) {
          entries[matrix.index(i, j)] = (shifted[i] - value[i]) / step;
        }
      }
    }
  };
}
