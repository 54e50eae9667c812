import type { Method } from "../solutions/method.js";
import {
  blockByBlock,
  piecewiseCollocation,
  secondOrderCollocation,
  sincCollocation,
  splineCollocation,
} from "./collocation/index.js";
import { petrovGalerkin } from "./galerkin/index.js";
import { logMuntzCollocation } from "./log-muntz/index.js";
import {
  adamsSimpson,
  backwardDifference,
  backwardQuadratic,
  centroidRule,
  frozenKernel,
  gregory,
  predictorCorrector,
  productIntegration,
  rectangle,
  thirdKindEuler,
  trapezoid,
} from "./product-rules/index.js";
import { reproducingKernel } from "./reproducing-kernel/index.js";
import { richardson } from "./richardson.js";
import { bSplineCollocation, methodOfLines, muntzSpaceTime } from "./space-time/index.js";
import { jacobiCollocation, muntzCollocation, steppedPseudospectral } from "./spectral/index.js";
import { eulerMaruyama } from "./stochastic/index.js";
import { chebyshevTau, recursiveTau } from "./tau/index.js";

/** One of the library's methods, with settings that solve an easy problem on [0, 1] to about three digits or more. */
export interface CatalogueEntry {
  /** The method at those settings. */
  readonly method: Method;
  /** The method with some of those settings replaced. */
  vary(changes: object): Method;
}

function entry<Options extends object>(
  factory: (options: Options) => Method,
  options: Options,
): CatalogueEntry {
  return { method: factory(options), vary: (changes) => factory({ ...options, ...changes }) };
}

/** Every method of the library but the automatic one. Errors, comparisons and tests all draw on it. */
export const catalogue: readonly CatalogueEntry[] = [
  // Product rules
  entry(rectangle, { steps: 2000 }),
  entry(trapezoid, { steps: 400 }),
  entry(predictorCorrector, { steps: 400, iterations: 2 }),
  entry(productIntegration, { steps: 200, points: 3 }),
  entry(backwardDifference, { steps: 200, points: 3 }),
  entry(frozenKernel, { steps: 1500 }),
  entry(richardson, { steps: 100, method: (steps) => trapezoid({ steps }) }),
  entry(centroidRule, { steps: 300 }),
  entry(backwardQuadratic, { steps: 200 }),
  entry(adamsSimpson, { steps: 200 }),
  entry(thirdKindEuler, { steps: 500 }),
  entry(gregory, { steps: 200 }),

  // Collocation
  entry(piecewiseCollocation, { degree: 6, steps: 16, grading: 2 }),
  entry(blockByBlock, { steps: 40 }),
  entry(secondOrderCollocation, { degree: 14 }),
  entry(splineCollocation, { steps: 64 }),
  entry(sincCollocation, { steps: 40 }),

  // Spectral methods and other expansions
  entry(steppedPseudospectral, { steps: 32, degree: 12 }),
  entry(muntzCollocation, { degree: 24 }),
  entry(jacobiCollocation, { degree: 24 }),
  entry(chebyshevTau, { degree: 24 }),
  entry(recursiveTau, { degree: 20 }),
  entry(logMuntzCollocation, { steps: 24, grading: 4, points: 8 }),
  entry(reproducingKernel, { steps: 32, smoothness: 4 }),
  entry(petrovGalerkin, { steps: 16, degree: 4 }),
  entry(petrovGalerkin, { steps: 16, degree: 4, continuity: "C1" as const }),

  // Space–time and stochastic equations
  entry(methodOfLines, { cells: 64, time: trapezoid({ steps: 200, grading: 2 }) }),
  entry(muntzSpaceTime, { degree: 16 }),
  entry(bSplineCollocation, { steps: 4000, cells: 64 }),
  entry(eulerMaruyama, { steps: 1024 }),
];
