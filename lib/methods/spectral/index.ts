export { jacobiCollocation, type JacobiCollocationOptions } from "./jacobi-collocation.js";
export { muntzCollocation, type MuntzCollocationOptions } from "./muntz-collocation.js";
export {
  steppedPseudospectral,
  type SteppedPseudospectralOptions,
} from "./stepped-pseudospectral.js";
