import { powerMoments } from "../../numerics/product-weights.js";
import type { RuleFamily } from "../marching/product-sum.js";

/**
 * The product rule that takes the integrand, on each cell of any mesh, as its left value (degree 0) or as the
 * line through both ends (degree 1). With the cell's moments m₀ and m₁, the left node gets m₀, or the left
 * m₁ and the right m₀ − m₁.
 */
export function cellRule(mesh: Float64Array, degree: 0 | 1): RuleFamily {
  return (singularity) => {
    const m = new Float64Array(degree + 1);
    const scales = mesh.subarray(1).map((t, j) => (t - mesh[j]) ** (1 - singularity));
    return {
      row(n, row) {
        for (let j = 0; j < n; j++) {
          powerMoments(singularity, (mesh[n] - mesh[j + 1]) / (mesh[j + 1] - mesh[j]), m);
          row[j] += scales[j] * m[degree];
          row[j + 1] += scales[j] * (m[0] - m[degree]);
        }
      },
    };
  };
}
