export { adamsSimpson, type AdamsSimpsonOptions, thirdKindEuler } from "./adams-simpson.js";
export { centroidRule } from "./centroid-rule.js";
export { backwardQuadratic } from "./backward-quadratic.js";
export {
  type CompositeQuadrature,
  compositeQuadrature,
  type CompositeQuadratureOptions,
} from "./composite-quadrature.js";
