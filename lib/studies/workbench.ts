export {
  compare,
  type CompareOptions,
  compareWithAutomatic,
  type CompareWithAutomaticOptions,
  type Comparison,
} from "./compare.js";
export { sweep, type Sweep } from "./sweep.js";
export { newton, type NewtonOptions } from "../solve/newton.js";
export { productWeights, type ProductWeightsOptions } from "../solve/product-weights.js";
export { manufactured } from "./manufactured.js";
