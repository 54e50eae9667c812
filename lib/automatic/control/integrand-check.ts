import { edgeOffset } from "../../numerics/quadrature/legendre-panel.js";
import { maxNorm } from "../../numerics/vectors.js";
import type { FactoredTerm } from "../integrals/factored-term.js";
import { measureNoise, noiseMargin } from "./noise.js";
import { staysFinite } from "../probe.js";
import { addProduct, blocks } from "../scheme.js";
import { largestOf, shapeReader } from "./shape.js";
import type { Span } from "../span.js";
import type { Stages } from "../stepping/stages.js";
import type { Setting } from "../term.js";

/** Tests the interpolated integrand F of a factored term. A kink in F can harm later steps even where y hides it. */
export class IntegrandCheck {
  /** For each component, by how much the interpolant may miss F's mean over the step. */
  private readonly faults: Float64Array;
  private readonly probe: Float64Array;
  private readonly levels: Float64Array;
  private readonly effect: Float64Array;
  private readonly shapeOf: ReturnType<typeof shapeReader>;

  constructor(
    private readonly setting: Setting,
    private readonly term: FactoredTerm,
    private readonly stages: Stages,
  ) {
    this.faults = new Float64Array(setting.size);
    this.probe = new Float64Array(setting.size);
    this.levels = new Float64Array(setting.size);
    this.effect = new Float64Array(setting.scheme.points * setting.size);
    this.shapeOf = shapeReader(setting);
  }

  /** Finds the faults, given z at the start of the step. Returns whether there are any. */
  measure(step: Span, state: Float64Array): boolean {
    const { term, probe, faults, stages, levels } = this;
    const { size } = this.setting;
    // Newton's method leaves absolute errors in z, and its integrals may cancel against the forcing.
    for (let i = 0; i < size; i++)
      levels[i] = 1 + largestOf(stages.z, size, i) + largestOf(stages.forcing, size, i);
    const [blind] = this.setting.scheme.nodes;
    const finite = staysFinite(() => term.sample(step, edgeOffset * step.length, state, probe));
    for (const { components } of term.memories) {
      for (const i of components) {
        const { tail, rough, start } = this.shapeOf(term.values, i);
        // A jump before the first node shows only at the edge, as more than smooth variation explains.
        const explained = 100 * tail + (2 * edgeOffset * Math.abs(term.values[i] - start)) / blind;
        const hidden = finite ? Math.abs(probe[i] - start) - explained : 0;
        const fault = Math.max(rough ? tail / 2 : 0, blind * hidden);
        const level = fault && largestOf(term.values, size, i) + term.sensitivity(levels, i);
        faults[i] = Math.max(fault - 16 * Number.EPSILON * level, 0);
      }
    }
    return maxNorm(faults) > 0;
  }

  /** Measures the noise in F, takes it from the faults, and adds its effect on the equations to `noise`. */
  allowForNoise(step: Span, noise: Float64Array): void {
    const { term, probe, faults, setting } = this;
    const p = setting.scheme.points;
    const state = blocks(this.stages.z, setting.size)[p >> 1];
    measureNoise(
      setting,
      step,
      (span, offset, out) => term.sample(span, offset, state, out),
      probe,
    );
    for (const memory of term.memories) {
      const lastRow = memory.localMatrix(step.length).subarray(p * p - p);
      const norm = lastRow.reduce((sum, entry) => sum + Math.abs(entry), 0);
      for (const i of memory.components) {
        noise[i] += norm * probe[i];
        faults[i] = Math.max(faults[i] - noiseMargin * probe[i], 0);
      }
    }
  }

  /** Takes from the faults what the noise in z explains. */
  allowForStateNoise(noise: Float64Array): void {
    const { faults, term } = this;
    for (let i = 0; i < faults.length; i++) {
      if (faults[i] > 0)
        faults[i] = Math.max(faults[i] - noiseMargin * term.sensitivity(noise, i), 0);
    }
  }

  /** What the faults can do to z now or later, in units of the `allowed` errors. */
  harm(step: Span, allowed: Float64Array): number {
    const { faults, probe: harms, stages } = this;
    const { outputs, interval } = this.setting;
    const leading = stages.leading[stages.leading.length - 1];
    harms.fill(0);
    for (const memory of this.term.memories) {
      for (const i of memory.components) {
        if (faults[i] === 0) continue;
        // Components other than y matter only through their integrals.
        const influence = memory.influence(i < outputs ? step.length : interval[1] - interval[0]);
        harms[i] = (step.length * faults[i] * influence) / (allowed[i] * leading);
      }
    }
    if (maxNorm(harms) > 1e-3) this.damp(step, harms);
    return maxNorm(harms);
  }

  /** A stiff equation corrects a fault at once: by the share of its local effect that Newton's matrix removes. */
  private damp(step: Span, harms: Float64Array): void {
    const { faults, effect } = this;
    const { size } = this.setting;
    const constant = effect.map((_, k) => faults[k % size]);
    effect.fill(0);
    for (const memory of this.term.memories) {
      addProduct(memory.localMatrix(step.length), constant, memory.components, size, effect);
    }
    const direct = faults.map((_, i) => largestOf(effect, size, i));
    this.stages.matrix.solve(effect);
    for (let i = 0; i < size; i++) {
      if (direct[i] > 0) harms[i] *= Math.min(largestOf(effect, size, i) / direct[i], 1);
    }
  }
}
