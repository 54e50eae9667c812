import { checkOptions } from "../base/checks.js";
import { mapWithProgress } from "../base/progress.js";
import type { Problem, State } from "../problems/problem.js";
import type { SpaceTimeProblem } from "../problems/space-time.js";
import type { Method } from "../solutions/method.js";
import type { Solution, SpaceTimeSolution } from "../solutions/solution.js";
import { solve } from "../solve/solve.js";
import { errorNorm, type Exact, type ExactField, type NormOptions } from "./norms.js";
import { observedOrders } from "./orders.js";

/** What a convergence study runs and measures. */
export interface ConvergenceOptions<S = Solution, E = Exact> {
  /** Makes the method for each size, as in `(steps) => trapezoid({ steps })`. */
  method: (size: number) => Method;
  /** The numbers of steps, or the degrees, to try. */
  sizes: readonly number[];
  /** The exact solution. */
  exact?: E;
  /** How to measure the error against `exact`, or a function that measures it. Default: the largest anywhere. */
  error?: NormOptions | ((solution: S) => number);
  /** The study's label in tables and plots. Default: the method's name. */
  name?: string;
}

/** The errors of one method at several sizes. In a notebook it shows as a table. */
export interface ConvergenceStudy {
  readonly kind: "convergence";
  /** The label in tables and plots. */
  readonly name: string;
  /** The sizes that were tried. */
  readonly sizes: readonly number[];
  /** The error at each size. */
  readonly errors: readonly number[];
  /** The order between each size and the one before; the first is undefined. */
  readonly orders: readonly (number | undefined)[];
  /** The order that the method states for a smooth solution of this problem. */
  readonly provenOrder: number | undefined;
  /** Calls of the user's functions at each size. */
  readonly evaluations: readonly number[];
  /** The time of each solve. */
  readonly seconds: readonly number[];
}

/** Solves a space–time problem at each size, and records the errors, the observed orders and the work. */
export function convergence(
  problem: SpaceTimeProblem,
  options: ConvergenceOptions<SpaceTimeSolution, ExactField>,
): ConvergenceStudy;
/**
 * Solves a problem at each size, and records the errors, the observed orders and the work.
 *
 * @example convergence(problem, { method: (steps) => trapezoid({ steps }), sizes: [10, 20, 40], exact })
 */
export function convergence<Y extends State>(
  problem: Problem<Y>,
  options: ConvergenceOptions<Solution<Y>>,
): ConvergenceStudy;
export function convergence(
  problem: Problem,
  given: ConvergenceOptions<never, unknown>,
): ConvergenceStudy {
  const options = given as ConvergenceOptions;
  const check = checkOptions("convergence", options, ["method", "sizes", "exact", "error", "name"]);
  const method = check.callable(
    "method",
    options.method,
    "the size, such as (steps) => trapezoid({ steps })",
  );
  const sizes = check.numbers("sizes", options.sizes, { above: 0 });
  if (sizes.length === 0) check.fail("sizes", sizes, "at least one size");
  const { error } = options;
  const exact =
    typeof error === "function" ? undefined : check.callable("exact", options.exact, "(t)");
  const measure = exact
    ? (y: Solution) => errorNorm(y, exact, error as NormOptions)
    : (error as (y: Solution) => number);

  const runs = mapWithProgress("Convergence study", sizes, (size) => {
    const solution = solve(problem, method(size));
    const value = check.number(`the error at size ${size}`, measure(solution), { min: 0 });
    return { error: value, method: solution.method, ...solution.stats };
  });
  const errors = runs.map((run) => run.error);
  return {
    kind: "convergence",
    name: check.text("name", options.name ?? runs[0].method.name),
    sizes,
    errors,
    orders: observedOrders(sizes, errors),
    provenOrder: runs[0].method.order(problem),
    evaluations: runs.map((run) => run.evaluations),
    seconds: runs.map((run) => run.seconds),
  };
}
