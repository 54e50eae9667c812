import { type CatalogueEntry, entry } from "../catalogue-entry.js";
import { richardson } from "../richardson.js";
import { backwardDifference } from "./backward-difference.js";
import { frozenKernel } from "./frozen-kernel.js";
import { methodOfLines } from "./method-of-lines.js";
import { predictorCorrector } from "./predictor-corrector.js";
import { productIntegration } from "./product-integration.js";
import { rectangle } from "./rectangle.js";
import { trapezoid } from "./trapezoid.js";

/** The methods of this family. */
export const productRulesMethods: CatalogueEntry[] = [
  entry(rectangle, { steps: 2000 }),
  entry(trapezoid, { steps: 400 }),
  entry(predictorCorrector, { steps: 400, iterations: 2 }),
  entry(productIntegration, { steps: 200, points: 3 }),
  entry(backwardDifference, { steps: 200, points: 3 }),
  entry(frozenKernel, { steps: 1500 }),
  entry(richardson, { steps: 100, method: (steps) => trapezoid({ steps }) }),
  entry(methodOfLines, { cells: 64, time: trapezoid({ steps: 200, grading: 2 }) }),
];
