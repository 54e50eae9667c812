import { type CatalogueEntry, entry } from "../catalogue-entry.js";
import { blockByBlock } from "./block-by-block.js";
import { gregory } from "./gregory.js";
import { piecewiseCollocation } from "./piecewise-collocation.js";
import { secondOrderCollocation } from "./second-order-collocation.js";
import { sincCollocation } from "./sinc-collocation.js";
import { splineCollocation } from "./spline-collocation.js";

/** The methods of this family. */
export const collocationMethods: CatalogueEntry[] = [
  entry(piecewiseCollocation, { degree: 6, steps: 16, grading: 2 }),
  entry(blockByBlock, { steps: 40 }),
  entry(secondOrderCollocation, { degree: 14 }),
  entry(splineCollocation, { steps: 64 }),
  entry(sincCollocation, { steps: 40 }),
  entry(gregory, { steps: 200 }),
];
