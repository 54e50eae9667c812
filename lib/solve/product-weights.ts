import { checkOptions } from "../base/checks.js";
import { powerMoments } from "../numerics/quadrature/product-weights.js";

/** Which product rule to use. */
export interface ProductWeightsOptions {
  /** The exponent of the weight (t − s)^(−singularity), below 1. For a Caputo equation it is 1 − order. Default 0. */
  singularity?: number;
  /** The degree of the polynomial that replaces f on a cell: 0 is its left value, 1 (the default) the line through its ends. Higher degrees, up to 8, add earlier nodes; at the start, later ones. */
  degree?: number;
}

/**
 * The weights of ∫ (t − s)^(−singularity) f(s) ds ≈ Σ wⱼ f(nodes[j]), from the first node to the last, which is t.
 * The nodes increase and may be unequally spaced. With too few of them the degree is lowered.
 *
 * @example const w = productWeights(mesh.slice(0, n + 1), { singularity: 1 - order });
 */
export function productWeights(
  nodes: ArrayLike<number>,
  options: ProductWeightsOptions = {},
): number[] {
  const check = checkOptions("productWeights", options, ["singularity", "degree"]);
  const singularity = check.number("singularity", options.singularity ?? 0, { below: 1 });
  const t = check.numbers("nodes", nodes);
  if (t.length === 0 || t.some((s, j) => s <= t[j - 1]))
    check.fail("nodes", nodes, "increasing, and at least one");
  const n = t.length - 1;
  const degree = Math.min(n, check.integer("degree", options.degree ?? 1, { min: 0, max: 8 }));
  const weights = t.map(() => 0);
  const [moments, u] = [new Float64Array(degree + 1), new Float64Array(degree + 1)];
  for (let j = 0; j < n; j++) {
    // Cell j is u in [0, 1], counted back from its right end, where t − s = h (gap + u).
    const h = t[j + 1] - t[j];
    const first = Math.max(0, j + 1 - Math.max(degree, 1));
    for (let k = 0; k <= degree; k++) u[k] = (t[j + 1] - t[first + k]) / h;
    powerMoments(singularity, (t[n] - t[j + 1]) / h, moments);
    weightsFromMoments(u, moments);
    const scale = h ** (1 - singularity);
    for (let k = 0; k <= degree; k++) weights[first + k] += scale * moments[k];
  }
  return weights;
}

/** Overwrites the moments mₚ with the weights for which Σₖ wₖ uₖᵖ = mₚ, by Björck and Pereyra's algorithm. */
function weightsFromMoments(u: Float64Array, m: Float64Array): void {
  const n = u.length - 1;
  for (let k = 0; k < n; k++) for (let i = n; i > k; i--) m[i] -= u[k] * m[i - 1];
  for (let k = n - 1; k >= 0; k--) {
    for (let i = k + 1; i <= n; i++) m[i] /= u[i] - u[i - k - 1];
    for (let i = k; i < n; i++) m[i] -= m[i + 1];
  }
}
