import type { CatalogueEntry } from "../catalogue-entry.js";

/** The methods of this family. */
export const spectralMethods: CatalogueEntry[] = [];
