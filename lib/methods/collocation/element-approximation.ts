import { differentiationMatrix } from "../../numerics/approximation/lagrange.js";
import { findCell } from "../../numerics/mesh.js";
import { dot } from "../../numerics/vectors.js";
import type { Approximation } from "../../solutions/approximation.js";
import type { Elements } from "./march.js";
import { timeAt } from "./nodes.js";

/**
 * The piecewise polynomial as an approximation. The blocks of z after y hold its derivatives of the
 * `lowerOrders`; those are more accurate than differentiating y, so they are used where they can be.
 */
export function elementApproximation(
  elements: Elements,
  lowerOrders: readonly number[] = [],
): Approximation {
  const { mesh, rule, values, iterations } = elements;
  const count = rule.nodes.length;
  const size = values[0].length / count;
  const held = [0, ...lowerOrders];
  const cardinals = new Float64Array(count);
  let D: Float64Array[] | undefined;

  const derivative = (t: number, order: number, out: Float64Array): void => {
    const m = findCell(mesh, t);
    const h = mesh[m + 1] - mesh[m];
    const nearest = Math.max(...held.filter((k) => Number.isInteger(k) && k <= order));
    const offset = held.indexOf(nearest) * out.length;
    if (order - nearest >= count) return void out.fill(0);
    rule.basis((t - mesh[m]) / h, cardinals);
    for (let i = 0; i < out.length; i++) {
      let column = cardinals.map((_, j) => values[m][j * size + offset + i]);
      for (let k = nearest; k < order; k++) {
        D ??= differentiationMatrix(rule.nodes);
        column = Float64Array.from(D, (row) => dot(row, column) / h);
      }
      out[i] = dot(cardinals, column);
    }
  };
  return {
    mesh,
    nodes: collocationPoints(elements),
    evaluate: (t, out) => derivative(t, 0, out),
    derivative,
    stats: { iterations },
  };
}

/** The nodes of all elements in order, with shared ends listed once. */
export function collocationPoints({ mesh, rule }: Elements): number[] {
  const points: number[] = [];
  for (let m = 0; m + 1 < mesh.length; m++) {
    for (const c of rule.nodes) if (c > 0 || m === 0) points.push(timeAt(mesh[m], mesh[m + 1], c));
  }
  return points;
}
