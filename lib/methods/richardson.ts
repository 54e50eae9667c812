import { checkOptions } from "../base/checks.js";
import { dot, indices } from "../numerics/vectors.js";
import type { Problem } from "../problems/problem.js";
import type { Approximation, FieldApproximation } from "../solutions/approximation.js";
import { isMethod, makeMethod, type Method } from "../solutions/method.js";
import { checkSteps } from "./options/mesh.js";

/** The settings of `richardson`. */
export interface RichardsonOptions {
  /** Makes the underlying method for a number of steps, as in `(steps) => trapezoid({ steps })`. */
  method: (steps: number) => Method;
  /** The steps of the coarsest run. Each further run has twice as many. */
  steps: number;
  /** The exponents p of the error terms hᵖ to remove, one more run for each. Default: the method's own order. */
  exponents?: readonly number[];
}

/**
 * Richardson extrapolation of any method: it combines runs on halved steps so that the leading error terms
 * cancel. The gain is at the coarsest mesh, and only if the error does expand in the given powers.
 */
export function richardson(options: RichardsonOptions): Method {
  const check = checkOptions("richardson", options, ["method", "steps", "exponents"]);
  const method = check.callable(
    "method",
    options.method,
    "the steps, such as (steps) => trapezoid({ steps })",
  );
  const steps = checkSteps(check, options.steps);
  const given =
    options.exponents === undefined
      ? undefined
      : check.numbers("exponents", options.exponents, { above: 0 });
  const levels = check.integer("the number of exponents", given?.length ?? 1, { min: 1, max: 10 });
  const methods = indices(levels + 1).map((level) => method(steps * 2 ** level));
  if (!methods.every(isMethod)) check.fail("what method returns", methods[0], "a method");
  const exponents = (problem: Problem): number[] =>
    given ?? [methods[0].order(problem) ?? []].flat();
  return makeMethod({
    name: "richardson",
    options,
    obstacle: (problem) =>
      methods[0].obstacle(problem) ??
      (exponents(problem).length > 0
        ? undefined
        : `${methods[0].name} states no order, so it needs exponents`),
    run: (problem) =>
      combine(
        methods.map((each) => each.run(problem)),
        shares(exponents(problem)),
      ),
  });
}

/** The runs' weights, coarsest first: the coefficients of Π (2ᵖ z − 1)/(2ᵖ − 1). */
function shares(exponents: number[]): number[] {
  return exponents.reduce(
    (c, p) =>
      indices(c.length + 1).map((k) => (2 ** p * (c[k - 1] ?? 0) - (c[k] ?? 0)) / (2 ** p - 1)),
    [1],
  );
}

function combine(
  runs: (Approximation | FieldApproximation)[],
  weights: number[],
): Approximation | FieldApproximation {
  const [{ mesh }] = runs;
  if ("grid" in runs[0]) {
    const fields = runs as FieldApproximation[];
    const evaluate = (x: number, t: number): number =>
      dot(
        weights,
        fields.map((u) => u.evaluate(x, t)),
      );
    return { mesh, grid: runs[0].grid, evaluate };
  }
  const sum = (
    out: Float64Array,
    write: (run: Approximation, part: Float64Array) => void,
  ): void => {
    const part = out.fill(0).slice();
    runs.forEach((run, k) => {
      write(run as Approximation, part);
      for (let i = 0; i < out.length; i++) out[i] += weights[k] * part[i];
    });
  };
  const derivative: Approximation["derivative"] = (t, order, out) =>
    sum(out, (run, part) => run.derivative?.(t, order, part));
  return {
    mesh,
    evaluate: (t: number, out: Float64Array) => sum(out, (run, part) => run.evaluate(t, part)),
    derivative: runs[0].derivative && derivative,
  };
}
