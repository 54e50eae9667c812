import {
  gaussJacobi,
  gaussLegendre,
  gaussLobatto,
  type Rule,
} from "../../numerics/quadrature/gauss.js";
import { stencilWeights } from "../../numerics/quadrature/product-weights.js";

/**
 * Where an element's collocation points lie. Lobatto and equispaced points include both ends, so the
 * solution is continuous. Radau points include the right end only, and Gauss points neither.
 */
export type NodeFamily = "lobatto" | "gauss" | "radau" | "equispaced";

/** The values of `NodeFamily`. */
export const nodeFamilies: readonly NodeFamily[] = ["lobatto", "gauss", "radau", "equispaced"];

/** The interpolatory rule on two or more points of a family in [0, 1]. */
export function familyRule(family: NodeFamily, points: number): Rule {
  if (family === "lobatto") return gaussLobatto(points);
  if (family === "gauss") return gaussLegendre(points);
  if (family === "radau") {
    const { nodes, weights } = gaussJacobi(points - 1, 1, 0);
    return {
      nodes: Float64Array.of(...nodes, 1),
      weights: Float64Array.of(...weights.map((w, k) => w / (1 - nodes[k])), points ** -2),
    };
  }
  const nodes = Float64Array.from({ length: points }, (_, k) => k / (points - 1));
  return { nodes, weights: stencilWeights(0, nodes)(0) };
}

/** The time at the fraction `c` of the element [from, to]; its ends are hit exactly. */
export function timeAt(from: number, to: number, c: number): number {
  return c === 1 ? to : from + (to - from) * c;
}
