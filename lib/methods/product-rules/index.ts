export { backwardDifference, type BackwardDifferenceOptions } from "./backward-difference.js";
export { methodOfLines, type MethodOfLinesOptions } from "./method-of-lines.js";
export { predictorCorrector, type PredictorCorrectorOptions } from "./predictor-corrector.js";
export { productIntegration, type ProductIntegrationOptions } from "./product-integration.js";
export { rectangle } from "./rectangle.js";
export { trapezoid } from "./trapezoid.js";
export { frozenKernel, type FrozenKernelOptions } from "./frozen-kernel.js";
export { frozenKernelMatrix } from "./frozen-kernel-matrix.js";
