import { checkOptions } from "../../base/checks.js";
import { uniformMesh } from "../../numerics/mesh.js";
import { backwardWeights } from "../../numerics/quadrature/backward-weights.js";
import { integralForm } from "../../problems/integral-form.js";
import { gridApproximation } from "../../solutions/approximation.js";
import { makeMethod, type Method } from "../../solutions/method.js";
import { beginMarch, marchImplicitly } from "../marching/march.js";
import { ruleByLag } from "../marching/product-sum.js";
import { recordStart, type StartOptions } from "../marching/start.js";
import { needsAbelForm } from "../obstacles.js";
import { checkStateFunction } from "../options/state-function.js";
import { checkStencil, stencilKeys, type StencilOptions } from "../options/stencil.js";

/** The settings of `backwardDifference`. */
export interface BackwardDifferenceOptions extends StencilOptions, StartOptions {}

/**
 * Backward-difference product integration on equal steps: on each step the integrand is its polynomial through
 * the newest `points` nodes. The order is `points` for a smooth solution. (Cameron and McKee, 1984; it is also
 * the composite quadrature of Davis and Noren.) A Caputo equation, or a memory term given by `convolution`
 * and `of`, takes O(N log² N) work for N steps; a general kernel takes O(N²).
 *
 * @example solve(problem, backwardDifference({ steps: 1000, points: 4 }))
 */
export function backwardDifference(options: BackwardDifferenceOptions): Method {
  const check = checkOptions("backwardDifference", options, [...stencilKeys, "start"]);
  const stencil = checkStencil(check, options);
  const { steps, points, extension } = stencil;
  const startFor = checkStateFunction(check, "start", options.start);
  // The first nodes, whose stencil reaches past them, cannot be found one at a time.
  const starting = extension === "zero" ? 0 : Math.max(points - 2, 0);
  return makeMethod({
    name: "backwardDifference",
    options,
    order: points,
    obstacle: needsAbelForm,
    run(problem) {
      const [a, b] = problem.interval;
      const mesh = Float64Array.from(uniformMesh(problem.interval, steps));
      const nodes = beginMarch(integralForm(problem), mesh);
      recordStart(nodes, starting, points - 1, problem.size, startFor(problem));
      marchImplicitly(nodes, starting + 1, (singularity) =>
        ruleByLag(backwardWeights({ ...stencil, h: (b - a) / steps, singularity })),
      );
      return gridApproximation(mesh, nodes.values, Math.max(points - 1, 1));
    },
  });
}
