import { checkOptions } from "../../base/checks.js";
import { integralForm } from "../../problems/integral-form.js";
import { gridApproximation } from "../../solutions/approximation.js";
import { makeMethod, type Method } from "../../solutions/method.js";
import { needsPowerWeights, needsSecondKind } from "../obstacles.js";
import { uniformMesh } from "../../numerics/mesh.js";
import { stencilWeights } from "../../numerics/product-weights.js";
import { indices } from "../../numerics/vectors.js";
import { beginMarch, marchImplicitly } from "../marching/march.js";
import type { RuleFamily } from "../marching/product-sum.js";
import { recordStart, type StartOptions } from "../marching/start.js";
import { checkSteps } from "../mesh-options.js";

/** The settings of `backwardDifference`. */
export interface BackwardDifferenceOptions extends StartOptions {
  /** The number of equal steps, at least points − 1. */
  steps: number;
  /** The nodes of the stencil, from 2 to 6, which is also the order. Default 3. */
  points?: number;
}

/**
 * Backward-difference product integration on equal steps: on each step the integrand is its polynomial through
 * the newest `points` nodes. The order is `points` for a smooth solution. (Cameron and McKee, 1984.)
 */
export function backwardDifference(options: BackwardDifferenceOptions): Method {
  const check = checkOptions("backwardDifference", options, ["steps", "points", "start"]);
  const degree = check.integer("points", options.points ?? 3, { min: 2, max: 6 }) - 1;
  const steps = checkSteps(check, options.steps, degree);
  const { start } = options;
  if (start !== undefined) check.callable("start", start, "(t)");
  return makeMethod({
    name: "backwardDifference",
    options,
    order: degree + 1,
    obstacle: (problem) => needsSecondKind(problem) ?? needsPowerWeights(problem),
    run(problem) {
      const [a, b] = problem.interval;
      const mesh = Float64Array.from(uniformMesh(problem.interval, steps));
      const nodes = beginMarch(integralForm(problem), mesh);
      recordStart(nodes, degree - 1, degree, start);
      marchImplicitly(nodes, degree, backwardRule(degree, (b - a) / steps));
      return gridApproximation(mesh, nodes.values, degree);
    },
  });
}

/** Step k uses nodes k − degree … k; the first steps, which have no such nodes, share nodes 0 … degree. */
function backwardRule(degree: number, h: number): RuleFamily {
  return (singularity) => {
    const scale = h ** (1 - singularity);
    const stencils = indices(degree + 1).map((k) => {
      const weightsAt = stencilWeights(
        singularity,
        indices(degree + 1).map((j) => k - j),
      );
      const byLag: Float64Array[] = [];
      return (lag: number) => (byLag[lag] ??= weightsAt(lag));
    });
    return {
      row(n, row) {
        for (let k = 1; k <= n; k++) {
          const place = Math.min(k, degree);
          const weights = stencils[place](n - k);
          for (let j = 0; j <= degree; j++) row[k - place + j] += scale * weights[j];
        }
      },
    };
  };
}
