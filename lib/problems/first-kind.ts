import { checkOptions } from "../base/checks.js";
import {
  integralKeys,
  type IntegralOptions,
  type IntegralProblem,
  makeIntegral,
} from "./integral.js";
import { checkState, type StateLike, type StateOf } from "./problem.js";

/** The definition of an equation of the first kind. */
export interface FirstKindOptions<V extends StateLike = number> extends IntegralOptions<V> {
  /** y(a), on which the equation at t = a says nothing. */
  initial: V;
}

/** forcing(t) = Σ ∫ₐᵗ (t − s)^(−singularity) kernel(t, s, y(s)) ds: a Volterra equation of the first kind. */
export function firstKind<V extends StateLike = number>(
  options: FirstKindOptions<V>,
): IntegralProblem<StateOf<V>> {
  const check = checkOptions("firstKind", options, [...integralKeys, "initial"]);
  return makeIntegral(check, options, (frame) => ({
    kind: "first-kind",
    description: "Volterra equation of the first kind",
    initial: checkState(frame, "initial", options.initial),
  }));
}
