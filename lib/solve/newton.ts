import { checkOptions } from "../base/checks.js";
import { Newton } from "../numerics/algebra/newton.js";
import { writeMatrix, writeState } from "../problems/flat.js";
import { guard, matrixShape } from "../problems/guard.js";
import {
  checkState,
  components,
  frameOf,
  type MatrixOf,
  type Returned,
  type State,
  type StateLike,
  type StateOf,
} from "../problems/problem.js";
import { checkSize, limits } from "../base/limits.js";

/** What `newton` may be told beside the function and the guess. */
export interface NewtonOptions<Y extends State = State> {
  /** ∂f/∂y: a number, or an array of rows. Finite differences by default. */
  jacobian?: (y: Y) => MatrixOf<Y>;
}

/**
 * A zero of f near the guess, to rounding level, by Newton's method with damping where needed. The guess is a number,
 * or an array for a system. Throws `no-convergence` if it finds none.
 *
 * @example newton((y) => y - known - weight * rhs(t, y), previous)
 */
export function newton<V extends StateLike>(
  f: (y: StateOf<V>) => Returned<StateOf<V>>,
  guess: V,
  options: NewtonOptions<StateOf<V>> = {},
): StateOf<V> {
  const check = checkOptions("newton", options, ["jacobian"]);
  const frame = frameOf(check, "guess", guess);
  checkSize("newton: the number of unknowns", frame.size, limits.denseUnknowns);
  const x = Float64Array.from(components(checkState(frame, "guess", guess)));
  const state = (z: Float64Array) => (frame.scalar ? z[0] : Array.from(z)) as StateOf<V>;
  const value = guard(frame, "f", "(y)", f);
  const slope =
    options.jacobian && guard(frame, "jacobian", "(y)", options.jacobian, matrixShape(frame));
  new Newton(frame.size).solve((z, out) => writeState(value(state(z)), out), x, {
    jacobian: slope && ((z, matrix) => writeMatrix(slope(state(z)), matrix.entries)),
    advice: "Try another guess, or in a scheme shorter steps.",
  });
  return state(x);
}
