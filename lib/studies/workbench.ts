export {
  compare,
  type CompareOptions,
  compareWithAutomatic,
  type CompareWithAutomaticOptions,
  type Comparison,
} from "./compare.js";
export { sweep, type Sweep } from "./sweep.js";
