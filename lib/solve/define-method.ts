import { Checker, checkOptions, isList } from "../base/checks.js";
import { describe, VolterraError } from "../base/errors.js";
import { checkMesh } from "../methods/options/mesh.js";
import { components, type Problem, type StateLike } from "../problems/problem.js";
import { type Approximation, gridApproximation } from "../solutions/approximation.js";
import { makeMethod, type Method } from "../solutions/method.js";

/** What a user's scheme returns: its mesh, with either the values there or a function for any time. */
export interface SchemeResult {
  /** The nodes, increasing from the start of the interval to its end. */
  mesh: ArrayLike<number>;
  /** y at each node. */
  values?: ArrayLike<StateLike>;
  /** The degree of the local polynomials that join the values. Default: the order less 1, and at least 1. */
  degree?: number;
  /** y at any time, in place of `values`. */
  at?: (t: number) => StateLike;
}

/** A user's own scheme. `P` is the class of problem that it expects. */
export interface Scheme<P extends Problem = Problem> {
  /** Its label in tables, plots and errors. */
  name: string;
  /** Solves one problem. The problem's functions count their calls and check their results. */
  run: (problem: P) => SchemeResult;
  /** Its order, which convergence plots draw as a slope. */
  order?: number;
  /** Its settings, shown with its name. */
  options?: object;
  /** Why it cannot take a problem, or undefined if it can. By default it takes all. */
  obstacle?: (problem: Problem) => string | undefined;
}

/**
 * Makes a method of your own scheme, for `solve` and every study. `productWeights` and `newton` help to write one.
 *
 * @example
 * const euler = (steps: number) => defineMethod({ name: "euler", order: 1,
 *   run({ interval, initial, rhs }: DifferentialProblem<number>) {
 *     const [mesh, values] = [uniformMesh(interval, steps), [initial]];
 *     for (let n = 0; n < steps; n++) values.push(values[n] + (mesh[n + 1] - mesh[n]) * rhs(mesh[n], values[n]));
 *     return { mesh, values };
 *   } });
 */
export function defineMethod<P extends Problem = Problem>(scheme: Scheme<P>): Method {
  const check = checkOptions("defineMethod", scheme, [
    "name",
    "run",
    "order",
    "options",
    "obstacle",
  ]);
  const run = check.callable("run", scheme.run, "(problem)");
  const { order, options = {}, obstacle = () => undefined } = scheme;
  if (order !== undefined) check.number("order", order, { above: 0 });
  return makeMethod<P>({
    name: check.text("name", scheme.name),
    options,
    order,
    obstacle: check.callable("obstacle", obstacle, "(problem)"),
    run: (problem) => approximationOf(scheme, problem, run(problem)),
  });
}

function approximationOf(
  { name, order = 1 }: Pick<Scheme, "name" | "order">,
  problem: Problem,
  result: SchemeResult,
): Approximation {
  const check: Checker = new Checker(name);
  check.options("what run returns", result, ["mesh", "values", "degree", "at"]);
  const mesh = checkMesh(check, { mesh: check.numbers("mesh", result.mesh) })(problem.interval);
  const state = (field: string, value: StateLike): number[] => {
    const entries = components(value);
    if (!isList(entries) || entries.length !== problem.size) {
      check.fail(field, value, problem.scalar ? "a number" : `an array of ${problem.size} numbers`);
    }
    const numbers = Array.from(entries);
    if (numbers.every(Number.isFinite)) return numbers;
    const message = `${check.owner}: ${field} is ${describe(value)}; its values must be finite.`;
    throw new VolterraError("non-finite", message);
  };
  const { values, at } = result;
  if (at !== undefined) {
    check.callable("at", at, "(t)");
    return { mesh, evaluate: (t, out) => out.set(state(`at(${t})`, at(t))) };
  }
  if (!isList(values) || values.length !== mesh.length) {
    check.fail("values", values, `an array with one state for each of the ${mesh.length} nodes`);
  }
  const degree = result.degree ?? Math.min(Math.max(1, Math.ceil(order) - 1), 20);
  const flat = Array.from(values).flatMap((value, k) => state(`values[${k}]`, value));
  return gridApproximation(mesh, flat, check.integer("degree", degree, { min: 1, max: 20 }));
}
