export { type Extended, extended } from "../../numerics/extended/extended.js";
export { abelSystem, type AbelSystemOptions } from "../../problems/abel-system.js";
export {
  linearFractional,
  type LinearFractionalOptions,
  type PowerTerm,
} from "../../problems/linear-fractional.js";
export { chebyshevTau, type ChebyshevTauOptions } from "./chebyshev-tau.js";
export { logMuntzCollocation, type LogMuntzCollocationOptions } from "./log-muntz-collocation.js";
export { type ExtendedEquation, refineLogMuntz } from "./log-muntz-refinement.js";
export { recursiveTau, type RecursiveTauOptions } from "./recursive-tau.js";
export { reproducingKernel, type ReproducingKernelOptions } from "./reproducing-kernel.js";
