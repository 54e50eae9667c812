export { gaussMuntz, muntzLegendre } from "../../numerics/muntz.js";
export { jacobiCollocation, type JacobiCollocationOptions } from "./jacobi-collocation.js";
export { muntzCollocation, type MuntzCollocationOptions } from "./muntz-collocation.js";
export { muntzSpaceTime, type MuntzSpaceTimeOptions } from "./muntz-space-time.js";
export {
  steppedPseudospectral,
  type SteppedPseudospectralOptions,
} from "./stepped-pseudospectral.js";
