import { type CatalogueEntry, entry } from "../catalogue-entry.js";
import { bSplineCollocation } from "./b-spline-collocation.js";

/** The methods of this family. */
export const spaceTimeMethods: CatalogueEntry[] = [
  entry(bSplineCollocation, { steps: 4000, cells: 64 }),
];
