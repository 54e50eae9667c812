/** Writes the value at `x` of each cardinal polynomial to `out`. */
export type Basis = (x: number, out: Float64Array) => void;

/** The Lagrange basis on distinct nodes, by the barycentric formula. `x` may be a node, or lie outside them. */
export function lagrangeBasis(nodes: ArrayLike<number>): Basis {
  const x = Float64Array.from(nodes);
  const n = x.length;
  // Differences are scaled by the capacity of the nodes' span, so that products stay in range.
  const scale = n > 1 ? 4 / (Math.max(...x) - Math.min(...x)) : 1;
  const weights = x.map((xj, j) =>
    x.reduce((weight, xk, k) => (k === j ? weight : weight / (scale * (xj - xk))), 1),
  );
  return (point, out) => {
    // The first form of the formula, unlike the second, is also stable when extrapolating.
    let product = 1;
    for (let j = 0; j < n; j++) {
      const difference = scale * (point - x[j]);
      if (difference === 0) {
        out.fill(0, 0, n)[j] = 1;
        return;
      }
      product *= difference;
      out[j] = weights[j] / difference;
    }
    for (let j = 0; j < n; j++) out[j] *= product;
  };
}

/**
 * The derivative of the given order at `x` of the polynomial through (nodes[j], values[j]).
 * Meant for few nodes. Overwrites `values` with the divided differences.
 */
export function interpolate(
  nodes: ArrayLike<number>,
  values: Float64Array,
  x: number,
  order = 0,
): number {
  const n = nodes.length;
  for (let k = 1; k < n; k++) {
    for (let j = n - 1; j >= k; j--) {
      values[j] = (values[j] - values[j - 1]) / (nodes[j] - nodes[j - k]);
    }
  }
  const derivatives = new Array<number>(order + 1).fill(0);
  for (let j = n - 1; j >= 0; j--) {
    for (let m = order; m >= 0; m--) {
      derivatives[m] = derivatives[m] * (x - nodes[j]) + (m ? m * derivatives[m - 1] : values[j]);
    }
  }
  return derivatives[order];
}
