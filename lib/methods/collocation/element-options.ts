import type { Checker } from "../../base/checks.js";
import { limits } from "../../base/limits.js";
import type { Problem } from "../../problems/problem.js";
import { nodeFamilies, type NodeFamily } from "./nodes.js";

/** Interpolation at more equispaced points than this amplifies rounding errors a thousandfold. */
const equispacedPoints = 17;

/** The most points that an element's polynomial or rule may have in a family. */
function pointLimit(family: NodeFamily): number {
  return family === "equispaced" ? equispacedPoints : limits.degree;
}

/** Checks a node family, the degree, and the points of the quadrature rule, which by default are the nodes. */
export function checkElement(
  check: Checker,
  options: { nodes: unknown; degree: unknown; quadraturePoints?: unknown },
): { nodes: NodeFamily; degree: number; quadraturePoints: number } {
  const nodes = check.choice("nodes", options.nodes, nodeFamilies);
  const limit = pointLimit(nodes);
  const degree = check.integer("degree", options.degree, { min: 1, limit: limit - 1 });
  const points = options.quadraturePoints ?? degree + 1;
  const quadraturePoints = check.integer("quadraturePoints", points, { min: 2, limit });
  return { nodes, degree, quadraturePoints };
}

/** Whether collocation has its usual order: in the first and third kinds that depends on the kernel. */
export function hasUsualOrder({ kind }: Problem): boolean {
  return kind !== "first-kind" && kind !== "third-kind";
}
