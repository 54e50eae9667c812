import type { CatalogueEntry } from "./catalogue-entry.js";
import { productRulesMethods } from "./product-rules/catalogue.js";
import { timeSteppingMethods } from "./time-stepping/catalogue.js";
import { collocationMethods } from "./collocation/catalogue.js";
import { spectralMethods } from "./spectral/catalogue.js";
import { expansionsMethods } from "./expansions/catalogue.js";
import { galerkinMethods } from "./galerkin/catalogue.js";
import { spaceTimeMethods } from "./space-time/catalogue.js";
import { stochasticMethods } from "./stochastic/catalogue.js";

/** Every method of the library but the automatic one. Errors, comparisons and tests all draw on it. */
export const catalogue: readonly CatalogueEntry[] = [
  ...productRulesMethods,
  ...timeSteppingMethods,
  ...collocationMethods,
  ...spectralMethods,
  ...expansionsMethods,
  ...galerkinMethods,
  ...spaceTimeMethods,
  ...stochasticMethods,
];
