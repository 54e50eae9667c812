import { findCell } from "../../numerics/mesh.js";
import { dot } from "../../numerics/vectors.js";
import type { Approximation } from "../../solutions/approximation.js";
import { logMuntzBasis, roundedValuesAt, scaledDerivative } from "./basis.js";

/** An expansion in logarithmic Müntz functions on each step of a mesh. */
export interface LogMuntzPieces {
  readonly mesh: Float64Array;
  /** The number of components. */
  readonly size: number;
  /** The number of functions in a step. */
  readonly points: number;
  /** By step, then component, then function. */
  readonly coefficients: Float64Array;
  /** y at the start of each step, if the expansion is of y′; absent if it is of y. */
  readonly starts?: Float64Array;
}

/** The function that the pieces describe. */
export function logMuntzPieces(pieces: LogMuntzPieces): Approximation {
  const { mesh, size, points, coefficients, starts } = pieces;
  const { functions, primitives, roots } = logMuntzBasis(points);
  const derivative = (t: number, order: number, out: Float64Array): void => {
    const step = findCell(mesh, t);
    const h = mesh[step + 1] - mesh[step];
    const x = (t - mesh[step]) / h;
    const sum = (shape: Float64Array, i: number): number =>
      dot(shape, coefficients.subarray((step * size + i) * points));
    if (starts && order === 0) {
      const shape = roundedValuesAt(primitives, x);
      for (let i = 0; i < out.length; i++) out[i] = starts[step * size + i] + h * sum(shape, i);
      return;
    }
    // The functions are unbounded at x = 0, so before the first node they keep the logarithm that they have there.
    const held = Math.max(x, roots[0]);
    const rest = starts ? order - 1 : order;
    const derivatives = functions.map((g) => scaledDerivative(g, rest));
    const shape = roundedValuesAt(derivatives, rest > 0 ? held : x, held);
    for (let i = 0; i < out.length; i++) out[i] = sum(shape, i) / (h * held) ** rest;
  };
  return { mesh, evaluate: (t, out) => derivative(t, 0, out), derivative };
}
