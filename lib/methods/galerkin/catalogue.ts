import { type CatalogueEntry, entry } from "../catalogue-entry.js";
import { petrovGalerkin } from "./petrov-galerkin.js";

/** The methods of this family. */
export const galerkinMethods: CatalogueEntry[] = [
  entry(petrovGalerkin, { steps: 16, degree: 4 }),
  entry(petrovGalerkin, { steps: 16, degree: 4, continuity: "C1" as const }),
];
