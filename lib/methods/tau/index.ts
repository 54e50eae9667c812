export { chebyshevTau, type ChebyshevTauOptions } from "./chebyshev-tau.js";
export { recursiveTau, type RecursiveTauOptions } from "./recursive-tau.js";
