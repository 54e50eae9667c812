import { checkOptions } from "../../base/checks.js";
import { integralForm } from "../../problems/integral-form.js";
import { strongestSingularity } from "../../problems/structure.js";
import { gridApproximation } from "../../solutions/approximation.js";
import { makeMethod, type Method } from "../../solutions/method.js";
import { beginMarch, march } from "../marching/march.js";
import { ProductSum } from "../marching/product-sum.js";
import { needsAbelForm } from "../obstacles.js";
import { checkMesh, meshKeys, type MeshOptions } from "../options/mesh.js";
import { cellRule } from "./cell-rules.js";

/** The settings of `predictorCorrector`. */
export interface PredictorCorrectorOptions extends MeshOptions {
  /** How many times each step is corrected. Default 1. */
  iterations?: number;
}

/**
 * The explicit fractional Adams method on any mesh: the rectangle rule predicts and the trapezoidal rule
 * corrects. For a Caputo order α its order is min(2, 1 + α·iterations). Not for stiff problems.
 * (Li, Yi and Chen, 2016.)
 */
export function predictorCorrector(options: PredictorCorrectorOptions): Method {
  const check = checkOptions("predictorCorrector", options, [...meshKeys, "iterations"]);
  const meshOn = checkMesh(check, options);
  const iterations = check.integer("iterations", options.iterations ?? 1, { min: 1, limit: 1000 });
  return makeMethod({
    name: "predictorCorrector",
    options,
    order: (problem) => Math.min(2, 1 + iterations * (1 - strongestSingularity(problem))),
    obstacle: needsAbelForm,
    run(problem) {
      const mesh = meshOn(problem.interval);
      const nodes = beginMarch(integralForm(problem), mesh);
      const predictor = new ProductSum(nodes, cellRule(mesh, 0));
      const corrector = new ProductSum(nodes, cellRule(mesh, 1));
      const corrected = new Float64Array(nodes.form.size);
      march(nodes, 1, (n, z) => {
        predictor.advance(n);
        corrector.advance(n);
        z.set(predictor.known);
        for (let pass = 0; pass < iterations; pass++) {
          corrector.evaluate(z, corrected);
          z.set(corrected);
        }
      });
      return gridApproximation(mesh, nodes.values, 1);
    },
  });
}
