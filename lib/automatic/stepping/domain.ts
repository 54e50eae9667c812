import type { FormTerm } from "../../problems/integral-form.js";
import { staysFinite } from "../probe.js";

/**
 * Lets a solution run along the edge of a function's domain, as y = 0 is for √y. Errors within the tolerance can
 * make y negative there; once that has failed, such values count as zero.
 */
export class Domain {
  private readonly nonNegative: number[] = [];
  private readonly clamped: Float64Array;

  constructor(
    size: number,
    private readonly tolerance: number,
  ) {
    this.clamped = new Float64Array(size);
  }

  /** The term with its state kept inside the domain. */
  restrict(term: FormTerm): FormTerm {
    const { kernel, of } = term;
    return {
      ...term,
      kernel: (t, s, z, out) => kernel(t, s, this.clamp(z), out),
      of: of && ((t, z, out) => of(t, this.clamp(z), out)),
    };
  }

  /** Notes the components of a state that are about zero and that `evaluate` needs non-negative. Returns whether any are new. */
  learn(state: Float64Array, evaluate: (z: Float64Array) => void): boolean {
    const { nonNegative, tolerance } = this;
    const known = nonNegative.length;
    const z = state.map((value) => (Math.abs(value) <= tolerance ? Math.abs(value) : value));
    if (!staysFinite(() => evaluate(z))) return false;
    z.forEach((value, i) => {
      if (Math.abs(value) > tolerance || nonNegative.includes(i)) return;
      z[i] = -tolerance / 2;
      if (!staysFinite(() => evaluate(z))) nonNegative.push(i);
      z[i] = value;
    });
    return nonNegative.length > known;
  }

  private clamp(z: Float64Array): Float64Array {
    const { nonNegative, clamped } = this;
    if (nonNegative.length === 0) return z;
    clamped.set(z);
    // The steps of finite differences must fit too.
    const margin = this.tolerance + 1e-7;
    for (const i of nonNegative) if (z[i] < 0 && z[i] >= -margin) clamped[i] = 0;
    return clamped;
  }
}
