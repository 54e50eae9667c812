import { checkOptions } from "../../base/checks.js";
import { integralForm } from "../../problems/integral-form.js";
import { gridApproximation } from "../../solutions/approximation.js";
import { makeMethod, type Method } from "../../solutions/method.js";
import { beginMarch, march } from "../marching/march.js";
import { ProductSum } from "../marching/product-sum.js";
import { needsAbelForm } from "../obstacles.js";
import { checkMesh, meshKeys, type MeshOptions } from "../options/mesh.js";
import { cellRule } from "./cell-rules.js";

/**
 * The explicit product rectangle rule, or fractional Euler method, on any mesh: on each step the integrand
 * keeps its value at the left end. Order 1. Not for stiff problems. (Li, Yi and Chen, 2016.)
 */
export function rectangle(options: MeshOptions): Method {
  const meshOn = checkMesh(checkOptions("rectangle", options, meshKeys), options);
  return makeMethod({
    name: "rectangle",
    options,
    order: 1,
    obstacle: needsAbelForm,
    run(problem) {
      const mesh = meshOn(problem.interval);
      const nodes = beginMarch(integralForm(problem), mesh);
      const sum = new ProductSum(nodes, cellRule(mesh, 0));
      march(nodes, 1, (n, z) => {
        sum.advance(n);
        z.set(sum.known);
      });
      return gridApproximation(mesh, nodes.values, 1);
    },
  });
}
