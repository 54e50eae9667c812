import type { MimeBundle } from "../base/host.js";
import { methodLabel } from "../solutions/method.js";
import { isSolution, type Solution, type SpaceTimeSolution } from "../solutions/solution.js";
import type { ConvergenceStudy } from "../studies/convergence.js";
import type { Figure } from "./figures/figure.js";
import { solutionPlot, timeSlices } from "./figures/solution-plots.js";
import { type Displayable, displayKey } from "./mime.js";
import { errorTable } from "./tables/error-table.js";
import { formatNumber } from "./text.js";

/** The rich representations of a value, or undefined if it has none. */
export function mimeBundle(value: unknown): MimeBundle | undefined {
  return displayable(value)?.[displayKey]();
}

/** The table or figure by which a value shows itself. Solutions and studies lie below this layer, so they are matched here. */
export function displayable(value: unknown): Displayable | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (displayKey in value) return value as Displayable;
  if (isSolution(value)) return solutionSummary(value);
  const list: unknown[] = Array.isArray(value) ? value : [value];
  return list.length > 0 && list.every(isStudy) ? errorTable(list) : undefined;
}

function isStudy(value: unknown): value is ConvergenceStudy {
  const { kind, errors } = (value ?? {}) as Partial<ConvergenceStudy>;
  return kind === "convergence" && Array.isArray(errors);
}

function solutionSummary(solution: Solution | SpaceTimeSolution): Figure {
  const { steps, evaluations } = solution.stats;
  const estimate = "grid" in solution ? undefined : solution.errorEstimate;
  const accuracy =
    estimate === undefined
      ? "no error estimate"
      : `error estimate ${formatNumber(estimate, { digits: 2 })}`;
  const work = `${steps} ${steps === 1 ? "step" : "steps"}, ${evaluations} evaluations, ${accuracy}`;
  const heading = { title: methodLabel(solution.method), notes: [work] };
  const figure =
    "grid" in solution ? timeSlices(solution, heading) : solutionPlot(solution, heading);
  return figure.adjust({ description: `the solution by ${heading.title}: ${work}` });
}
