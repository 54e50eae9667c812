import { edgeOffset } from "../../numerics/quadrature/legendre-panel.js";
import type { Equation } from "../stepping/equation.js";
import { staysFinite } from "../probe.js";
import { type Span, timeIn, ulp } from "../span.js";
import type { Stages } from "../stepping/stages.js";

/**
 * Tests the equation at the start of a step, where the integrals are those that ended the step before. It shows what
 * lies before the first node: a singularity, a stiff layer or a jump.
 */
export class EdgeCheck {
  /** By how much the step's polynomial misses z there. */
  readonly mismatch: Float64Array;
  private readonly pastIntegral: Float64Array;
  private readonly forcing: Float64Array;
  private readonly rest: Float64Array;
  private isFirst = true;

  constructor(
    private readonly equation: Equation,
    private readonly stages: Stages,
  ) {
    const vector = (): Float64Array => new Float64Array(equation.setting.size);
    [this.mismatch, this.forcing, this.rest] = [vector(), vector(), vector()];
    this.pastIntegral = equation.initialIntegral.slice();
  }

  /** Sets `mismatch`, given the polynomial's value at the start. */
  measure(step: Span, start: Float64Array): void {
    const { equation, stages, mismatch, pastIntegral, forcing, rest } = this;
    const { initial, power, outer, setting } = equation;
    if (this.isFirst && initial && power > 0)
      return mismatch.set(start.map((value, i) => value - initial[i]));
    const offset = edgeOffset * step.length;
    rest.set(pastIntegral);
    const finite = staysFinite(() => {
      equation.forcing(step, offset, forcing);
      outer?.(timeIn(step, offset), start, pastIntegral, rest);
    });
    if (!finite) return void mismatch.fill(0);
    // The forcing is taken just inside the steps, by when both sides of the equation have moved a little.
    const [firstNode] = setting.scheme.nodes;
    const forcingShare = Math.min(
      (edgeOffset + (4 * ulp(step.first)) / step.length) / firstNode,
      1e-6,
    );
    const leading = equation.leading(step, offset);
    for (let i = 0; i < start.length; i++) {
      const left = (Math.abs(stages.z[i] - start[i]) * edgeOffset) / firstNode;
      const right =
        forcingShare * Math.abs(stages.forcing[i] - forcing[i]) +
        2 * Number.EPSILON * Math.abs(forcing[i]);
      const residual = start[i] - (forcing[i] + rest[i]) / leading;
      mismatch[i] =
        Math.sign(residual) * Math.max(Math.abs(residual) - 2 * (left + right / leading), 0);
    }
  }

  /** Removes from the mismatch what a kernel's jump in t explains. */
  allowForJump(step: Span): void {
    const { mismatch, equation, rest: jump } = this;
    jump.fill(0);
    if (!staysFinite(() => equation.general.forEach((term) => term.addJump(jump)))) return;
    const leading = equation.leading(step, 0);
    for (let i = 0; i < jump.length; i++) {
      const remainder = mismatch[i] - jump[i] / leading;
      if (Math.abs(remainder) < Math.abs(mismatch[i])) mismatch[i] = remainder;
    }
  }

  /** Notes the end of an accepted step. */
  accept(): void {
    const { z, forcing, integral, leading } = this.stages;
    const { pastIntegral, equation } = this;
    const factor = leading[leading.length - 1];
    for (let i = 0, k = z.length - pastIntegral.length; k < z.length; i++, k++) {
      // In a stiff equation z gives the integral far more exactly than its own sum does.
      pastIntegral[i] = equation.outer ? integral[k] : factor * z[k] - forcing[k];
    }
    this.isFirst = false;
  }
}
