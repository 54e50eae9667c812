import { type CatalogueEntry, entry } from "../catalogue-entry.js";
import { eulerMaruyama } from "./euler-maruyama.js";

/** The methods of this family. */
export const stochasticMethods: CatalogueEntry[] = [entry(eulerMaruyama, { steps: 1024 })];
