import type { Checker } from "../../base/checks.js";
import { writeState } from "../../problems/flat.js";
import { guard } from "../../problems/guard.js";
import type { Problem, StateLike } from "../../problems/problem.js";

/** Writes a state at time t to the start of `out`. */
export type StateFunction = (t: number, out: Float64Array) => void;

/** Checks an option such as `guess` or `start`, and returns its flat form for a problem, which checks each result. */
export function checkStateFunction(
  check: Checker,
  field: string,
  fn: ((t: number) => StateLike) | undefined,
): (problem: Problem) => StateFunction | undefined {
  if (fn === undefined) return () => undefined;
  check.callable(field, fn, "(t)");
  return ({ size, scalar }) => {
    const guarded = guard({ check, size, scalar, counter: { calls: 0 } }, field, "(t)", fn);
    return (t, out) => writeState(guarded(t), out);
  };
}
