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

/** Row i holds the derivatives of the Lagrange basis at node i of [0, 1]. */
export function differentiationMatrix(x: Float64Array): Float64Array[] {
  const products = x.map((xi, i) => x.reduce((p, xk, k) => (k === i ? p : 4 * p * (xi - xk)), 1));
  return Array.from(x, (xi, i) => {
    const row = x.map((xj, j) => (j === i ? 0 : products[i] / (products[j] * (xi - xj))));
    row[i] = -row.reduce((sum, entry) => sum + entry, 0);
    return row;
  });
}

/** Writes the polynomial with nodal values `Z` at the point whose cardinal values are row `k` of `table`. */
export function interpolateRow(
  table: Float64Array,
  k: number,
  Z: Float64Array,
  z: Float64Array,
): void {
  const size = z.length;
  const nodes = Z.length / size;
  for (let i = 0; i < size; i++) {
    let sum = 0;
    for (let j = 0; j < nodes; j++) sum += table[k * nodes + j] * Z[j * size + i];
    z[i] = sum;
  }
}
