import { type CatalogueEntry, entry } from "../catalogue-entry.js";
import { adamsSimpson, thirdKindEuler } from "./adams-simpson.js";
import { backwardQuadratic } from "./backward-quadratic.js";
import { centroidRule } from "./centroid-rule.js";

/** The methods of this family. */
export const timeSteppingMethods: CatalogueEntry[] = [
  entry(centroidRule, { steps: 300 }),
  entry(backwardQuadratic, { steps: 200 }),
  entry(adamsSimpson, { steps: 200 }),
  entry(thirdKindEuler, { steps: 500 }),
];
