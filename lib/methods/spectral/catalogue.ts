import { type CatalogueEntry, entry } from "../catalogue-entry.js";
import { jacobiCollocation } from "./jacobi-collocation.js";
import { muntzCollocation } from "./muntz-collocation.js";
import { muntzSpaceTime } from "./muntz-space-time.js";
import { steppedPseudospectral } from "./stepped-pseudospectral.js";

/** The methods of this family. */
export const spectralMethods: CatalogueEntry[] = [
  entry(steppedPseudospectral, { steps: 32, degree: 12 }),
  entry(muntzCollocation, { degree: 24 }),
  entry(jacobiCollocation, { degree: 24 }),
  entry(muntzSpaceTime, { degree: 16 }),
];
