import { type CatalogueEntry, entry } from "../catalogue-entry.js";
import { chebyshevTau } from "./chebyshev-tau.js";
import { logMuntzCollocation } from "./log-muntz-collocation.js";
import { recursiveTau } from "./recursive-tau.js";
import { reproducingKernel } from "./reproducing-kernel.js";

/** The methods of this family. */
export const expansionsMethods: CatalogueEntry[] = [
  entry(chebyshevTau, { degree: 24 }),
  entry(logMuntzCollocation, { steps: 24, grading: 4, points: 8 }),
  entry(recursiveTau, { degree: 20 }),
  entry(reproducingKernel, { steps: 32, smoothness: 4 }),
];
