import { integralForm } from "../../problems/integral-form.js";
import type { Problem } from "../../problems/problem.js";

/** The largest exponent μ among the weights (t − s)^(−μ) of a problem's integral form. It limits some orders. */
export function strongestSingularity(problem: Problem): number {
  const weights = integralForm(problem).terms.flatMap((term) => term.weights);
  return weights.reduce((largest, weight) => Math.max(largest, weight.singularity), -Infinity);
}
