import { backwardWeights } from "../../numerics/quadrature/backward-weights.js";
import { powerMoments } from "../../numerics/quadrature/product-weights.js";
import { ruleByLag, type RuleFamily } from "../marching/product-sum.js";

/**
 * The product rule that takes the integrand, on each cell of any mesh, as its left value (degree 0) or as the
 * line through both ends (degree 1). With the cell's moments m₀ and m₁, the left node gets m₀, or the left
 * m₁ and the right m₀ − m₁.
 */
export function cellRule(mesh: Float64Array, degree: 0 | 1): RuleFamily {
  const steps = mesh.length - 1;
  const h = (mesh[steps] - mesh[0]) / steps;
  const rounding = 4 * Number.EPSILON * Math.max(Math.abs(mesh[0]), Math.abs(mesh[steps]));
  if (mesh.every((t, k) => Math.abs(t - (mesh[0] + k * h)) <= rounding)) {
    return uniformCellRule(steps, h, degree);
  }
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

/** On equal steps the weights depend on the lag alone, which opens the way to the FFT. */
function uniformCellRule(steps: number, h: number, degree: 0 | 1): RuleFamily {
  return (singularity) => {
    const rule = backwardWeights({ steps, h, points: degree + 1, extension: "zero", singularity });
    if (degree === 1) return ruleByLag(rule);
    // The left rectangles' weights are the right ones', one lag later.
    return ruleByLag({ byLag: rule.byLag.copyWithin(1, 0).fill(0, 0, 1), start: [] });
  };
}
