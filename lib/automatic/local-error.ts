import { edgeOffset } from "../numerics/quadrature/legendre-panel.js";
import { maxNorm } from "../numerics/vectors.js";
import type { Equation } from "./equation.js";
import type { FactoredTerm } from "./factored-term.js";
import { measureNoise } from "./noise.js";
import { staysFinite } from "./probe.js";
import { blocks } from "./scheme.js";
import { type Span, timeIn, ulp } from "./span.js";
import type { Stages } from "./stages.js";

/** A series whose last coefficients exceed this share of those four places earlier has a kink, a jump or noise. */
const roughDecay = 0.06;
/** The share of the tolerance that a step may use. */
const safety = 0.4;
/** The errors of a step may be this many times the noise in its data. */
const noiseMargin = 10;

/**
 * Judges a solved step by three signs: the last Legendre coefficients of y; the equation at the start of the step,
 * which is no node; and roughness in the integrands, which harms later steps even where y hides it.
 */
export class LocalError {
  /** The error of y on the step, as |error|/(1 + |y|), before any allowance for noise. */
  raw = 0;
  /** The sum of the integrals at the end of the past. */
  private readonly pastIntegral: Float64Array;
  private isFirst = true;
  /** The errors of the attempts at the present step, and the level below which shorter steps have proved no help. */
  private attempts: number[] = [];
  private plateau = 0;
  /** Whether the step showed a kink, a jump or noise. */
  rough = false;
  private readonly series: Float64Array;
  /** z at the start of the step, and for each component its error, allowed error and the noise in its equation. */
  private readonly edge: Float64Array;
  private readonly tails: Float64Array;
  private readonly roughTails: Float64Array;
  private readonly mismatch: Float64Array;
  private readonly allowed: Float64Array;
  private readonly noise: Float64Array;
  private readonly probe: Float64Array;
  private readonly faults: Float64Array;
  private readonly spread: Float64Array;
  /** For each factored term, the roughness of its integrand that noise does not explain. */
  private readonly roughness: Float64Array[];

  constructor(
    private readonly equation: Equation,
    private readonly stages: Stages,
  ) {
    const { size, scheme } = equation.setting;
    const vector = (): Float64Array => new Float64Array(size);
    [this.pastIntegral, this.edge, this.tails] = [vector(), vector(), vector()];
    [this.mismatch, this.allowed, this.noise] = [vector(), vector(), vector()];
    [this.probe, this.faults, this.roughTails] = [vector(), vector(), vector()];
    this.roughness = equation.factored.map(vector);
    this.series = new Float64Array(scheme.points);
    this.spread = new Float64Array(scheme.points * size);
    this.pastIntegral.set(equation.initialIntegral);
  }

  /** The error of the step in units of what is allowed. */
  measure(step: Span): number {
    const { equation } = this;
    this.rough = false;
    this.measureSolution();
    this.measureEdge(step);
    // A layer in a derivative or in the memory may be too thin for the nodes; the integrands must see it.
    for (let i = equation.setting.outputs; i < this.edge.length; i++)
      this.edge[i] -= this.mismatch[i];
    equation.factored.forEach((term, k) => this.measureIntegrand(step, term, this.roughness[k]));
    this.noise.fill(0);
    let error = this.total(step);
    if (error < 0.01) return error;
    this.addRounding();
    if (this.rough && error > 0.25) this.addMeasuredNoise(step);
    this.filter(this.noise);
    error = this.total(step);
    if (error <= 1 || equation.general.length === 0 || !this.allowForJump(step)) return error;
    return this.total(step);
  }

  /** Notes a rejected step. Small errors that stay level while the step shrinks are noise from a source not measured. */
  reject(): void {
    const { attempts } = this;
    if (this.isFirst || attempts.push(this.raw) !== 4) return;
    const highest = Math.max(...attempts);
    if (
      highest < 1e-7 &&
      attempts[3] > 0.4 * attempts[0] &&
      attempts[0] > safety * this.equation.setting.tolerance &&
      highest < 5 * attempts[0]
    )
      this.plateau = Math.max(this.plateau, highest / 4);
  }

  /** Notes the end of an accepted step. */
  accept(): void {
    const { z, forcing, integral, leading } = this.stages;
    const { pastIntegral, equation } = this;
    const factor = leading[leading.length - 1];
    for (let i = 0, k = z.length - pastIntegral.length; k < z.length; i++, k++) {
      pastIntegral[i] = equation.outer ? integral[k] : factor * z[k] - forcing[k];
    }
    this.isFirst = false;
    this.attempts = [];
  }

  /** Expands component i in `series`, and returns the size of its last coefficients and whether they fall slowly. */
  private tailOf(values: Float64Array, i: number): { tail: number; rough: boolean; start: number } {
    const { series } = this;
    const { scheme, size } = this.equation.setting;
    const p = scheme.points;
    scheme.expand(values, size, i, series);
    const tail = Math.max(Math.abs(series[p - 1]), Math.abs(series[p - 2]) / 2);
    const earlier = Math.max(Math.abs(series[p - 5]), Math.abs(series[p - 6]) / 2);
    let start = 0;
    for (let k = p - 1; k >= 0; k--) start = series[k] - start;
    return { tail, rough: tail > roughDecay * earlier, start };
  }

  private measureSolution(): void {
    const { z } = this.stages;
    const { size, tolerance } = this.equation.setting;
    for (let i = 0; i < size; i++) {
      const { tail, rough, start } = this.tailOf(z, i);
      let [low, high] = [start, start];
      for (let k = i; k < z.length; k += size) {
        low = Math.min(low, z[k]);
        high = Math.max(high, z[k]);
      }
      this.edge[i] = start;
      this.roughTails[i] = rough ? tail : 0;
      this.tails[i] = rough ? 4 * tail : tail;
      this.allowed[i] = safety * tolerance * (1 + Math.max(low, -high, 0));
      this.rough ||= rough;
    }
  }

  private measureEdge(step: Span): void {
    const { equation, edge, probe, mismatch, pastIntegral, faults } = this;
    const { initial, power, outer } = equation;
    if (this.isFirst && initial && power > 0) {
      return mismatch.set(edge.map((value, i) => value - initial[i]));
    }
    const offset = edgeOffset * step.length;
    const leading = equation.leading(step, offset);
    faults.set(pastIntegral);
    const finite = staysFinite(() => {
      equation.forcing(step, offset, probe);
      outer?.(timeIn(step, offset), edge, pastIntegral, faults);
    });
    const { z, forcing } = this.stages;
    const share =
      (edgeOffset + (4 * ulp(step.first)) / step.length) / equation.setting.scheme.nodes[0];
    for (let i = 0; i < edge.length; i++) {
      // The forcing is taken just inside the steps, by when both sides of the equation have moved a little.
      const moved =
        (Math.abs(z[i] - edge[i]) * edgeOffset) / equation.setting.scheme.nodes[0] +
        (Math.min(share, 1e-6) * Math.abs(forcing[i] - probe[i])) / leading;
      const drift = 2 * moved + (4 * Number.EPSILON * Math.abs(probe[i])) / leading;
      const residual = edge[i] - (probe[i] + faults[i]) / leading;
      mismatch[i] = finite ? Math.sign(residual) * Math.max(Math.abs(residual) - drift, 0) : 0;
      this.rough ||= Math.abs(mismatch[i]) > 10 * this.tails[i];
    }
  }

  /** Writes by how much F's interpolant may miss F's mean over the step. */
  private measureIntegrand(step: Span, term: FactoredTerm, roughness: Float64Array): void {
    const { probe, edge } = this;
    const blind = this.equation.setting.scheme.nodes[0];
    const finite = staysFinite(() => term.sample(step, edgeOffset * step.length, edge, probe));
    for (const { components } of term.memories) {
      for (const i of components) {
        const { tail, rough, start } = this.tailOf(term.values, i);
        const slope = Math.abs(term.values[i] - start) / blind;
        // A jump before the first node shows only at the edge.
        const hidden = finite
          ? Math.abs(probe[i] - start) - 100 * tail - 2 * edgeOffset * slope
          : 0;
        const fault = Math.max(rough ? tail / 2 : 0, blind * hidden);
        const rounding =
          fault > 0
            ? 16 * Number.EPSILON * term.magnitude(this.stages.z, this.stages.forcing, i)
            : 0;
        roughness[i] = Math.max(fault - rounding, 0);
        this.rough ||= roughness[i] > 0;
      }
    }
  }

  private addRounding(): void {
    const { noise, equation } = this;
    const { z, forcing, history } = this.stages;
    for (let k = 0; k < z.length; k++) {
      const i = k % noise.length;
      noise[i] = Math.max(noise[i], Number.EPSILON * (Math.abs(forcing[k]) + Math.abs(history[k])));
    }
    for (const term of equation.terms) term.addRounding(noise);
  }

  private addMeasuredNoise(step: Span): void {
    const { equation, probe, noise, stages } = this;
    const { size, scheme, interval } = equation.setting;
    const p = scheme.points;
    // The samples may run past the end of a step that is only a few numbers long.
    const wide = {
      ...step,
      last: Math.max(
        step.last,
        Math.min(step.last + 32 * Number.EPSILON * Math.abs(step.last), interval[1]),
      ),
    };
    const scatter = (sample: (offset: number, out: Float64Array) => void): boolean =>
      staysFinite(() => measureNoise(wide, sample, probe));
    if (scatter((offset, out) => equation.forcing(wide, offset, out))) {
      for (let i = 0; i < size; i++) noise[i] += probe[i];
    }
    const state = blocks(stages.z, size)[p >> 1];
    equation.factored.forEach((term, k) => {
      if (!scatter((offset, out) => term.sample(wide, offset, state, out))) return;
      for (const memory of term.memories) {
        const row = memory.localMatrix(step.length).subarray(p * p - p);
        const norm = row.reduce((sum, entry) => sum + Math.abs(entry), 0);
        for (const i of memory.components) {
          noise[i] += norm * probe[i];
          this.roughness[k][i] = Math.max(this.roughness[k][i] - noiseMargin * probe[i], 0);
        }
      }
    });
  }

  /** Turns changes in the equations into the smaller changes that they make in z, if the equation is stiff. */
  private filter(changes: Float64Array): void {
    const { spread, stages } = this;
    const size = changes.length;
    const { leading } = stages;
    for (let j = 0, k = 0; j < leading.length; j++) {
      const sign = j % 2 === 1 ? -1 : 1;
      for (let i = 0; i < size; i++, k++) spread[k] = (sign * changes[i]) / leading[j];
    }
    stages.matrix.solve(spread);
    for (let i = 0; i < size; i++) {
      const largest = largestOf(spread, size, i);
      changes[i] = this.equation.outer ? largest : Math.min(largest, changes[i] / leading[0]);
    }
  }

  /** Removes from the mismatch what a kernel's jump in t explains. Returns whether it looked. */
  private allowForJump(step: Span): boolean {
    const { mismatch, tails, probe, equation } = this;
    if (
      this.isFirst ||
      !tails.every((tail, i) => tail < 1e-3 * Math.abs(mismatch[i]) + this.allowed[i])
    ) {
      return false;
    }
    probe.fill(0);
    if (!staysFinite(() => equation.general.forEach((term) => term.addJump(probe)))) return false;
    const leading = equation.leading(step, 0);
    for (let i = 0; i < probe.length; i++) {
      mismatch[i] = Math.min(Math.abs(mismatch[i]), Math.abs(mismatch[i] - probe[i] / leading));
    }
    return true;
  }

  private total(step: Span): number {
    const { equation, stages, allowed, noise } = this;
    const { outputs, tolerance, scheme } = equation.setting;
    let error = 0;
    this.raw = 0;
    for (let i = 0; i < outputs; i++) {
      const found = Math.max(this.tails[i], Math.abs(this.mismatch[i]));
      const own = (stages.noise + this.plateau + Number.EPSILON) * (1 + Math.abs(this.edge[i]));
      error = Math.max(error, (found - noiseMargin * (noise[i] + own)) / allowed[i]);
      this.raw = Math.max(this.raw, (safety * tolerance * found) / allowed[i]);
    }
    // A general kernel is integrated exactly for the interpolant of z, so there a rough derivative is the fault.
    for (let i = outputs; equation.general.length > 0 && i < noise.length - outputs; i++) {
      const mean = this.roughTails[i] / 2 + scheme.nodes[0] * Math.abs(this.mismatch[i]);
      const rounding = noiseMargin * (noise[i] + Number.EPSILON * Math.abs(this.edge[i]));
      error = Math.max(error, (step.length * (mean - rounding)) / allowed[i]);
    }
    equation.factored.forEach((term, k) => {
      error = Math.max(error, this.laterHarm(step, term, this.roughness[k]));
    });
    return error;
  }

  /** What faults in the mean of an integrand over this step can do to z later, in units of what is allowed. */
  private laterHarm(step: Span, term: FactoredTerm, roughness: Float64Array): number {
    const { faults, spread, allowed, stages } = this;
    const { outputs, interval, scheme, size } = this.equation.setting;
    const p = scheme.points;
    faults.fill(0);
    for (const memory of term.memories) {
      for (const i of memory.components) {
        if (roughness[i] === 0) continue;
        // The other components matter only through their integrals.
        const lag = i < outputs ? step.length : interval[1] - interval[0];
        faults[i] =
          (step.length * roughness[i] * memory.influence(lag)) /
          (allowed[i] * stages.leading[p - 1]);
      }
    }
    const harm = maxNorm(faults);
    if (harm < 1e-3) return harm;
    // A stiff equation corrects a fault at once: by the share of its local effect that the solve removes.
    spread.fill(0);
    for (const memory of term.memories) {
      const matrix = memory.localMatrix(step.length);
      for (let j = 0; j < p; j++) {
        let sum = 0;
        for (let m = 0; m < p; m++) sum += matrix[j * p + m];
        for (const i of memory.components) spread[j * size + i] = sum * roughness[i];
      }
    }
    const direct = faults.map((_, i) => largestOf(spread, size, i));
    stages.matrix.solve(spread);
    return maxNorm(
      faults.map((fault, i) => fault * Math.min(largestOf(spread, size, i) / direct[i] || 1, 1)),
    );
  }
}

/** The largest size of component i at the nodes. */
function largestOf(values: Float64Array, size: number, i: number): number {
  let largest = 0;
  for (let k = i; k < values.length; k += size) largest = Math.max(largest, Math.abs(values[k]));
  return largest;
}
