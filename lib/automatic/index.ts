export { type Complex, mittagLeffler } from "../numerics/special/mittag-leffler.js";
export { automatic, type AutomaticOptions, type AutomaticSolution } from "./automatic.js";
export { IncompleteSolutionError } from "./incomplete-solution.js";
export {
  caputoDerivative,
  type CaputoOptions,
  fractionalIntegral,
  type OperatorOptions,
  riemannLiouvilleDerivative,
} from "./operators.js";
