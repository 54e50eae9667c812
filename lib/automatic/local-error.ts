import { edgeOffset } from "../numerics/legendre-panel.js";
import type { Equation } from "./equation.js";
import type { FactoredTerm } from "./factored-term.js";
import { measureNoise } from "./noise.js";
import { staysFinite } from "./probe.js";
import { blocks } from "./scheme.js";
import { makeSpan, type Span, timeIn } from "./span.js";
import type { Stages } from "./stages.js";

/** A series whose last coefficients exceed this share of those four places earlier has a kink, a jump or noise. */
const roughDecay = 0.06;
/** The errors of a step may be this many times the noise in its data. */
const noiseMargin = 10;

/**
 * Judges a solved step by three signs: the last Legendre coefficients of y; the equation at the start of the step,
 * which is no node; and roughness in the integrands, which harms later steps even where y hides it.
 */
export class LocalError {
  /** The error of y on the step, as |error|/(1 + |y|), before any allowance for noise. */
  raw = 0;
  /** The sum of the integrals at the end of the past; undefined at the start of a third-kind equation. */
  private readonly pastIntegral: Float64Array;
  private isFirst = true;
  private rough = false;
  private readonly series: Float64Array;
  /** z at the start of the step, and for each component its error, allowed error and the noise in its equation. */
  private readonly edge: Float64Array;
  private readonly tails: Float64Array;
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
    [this.probe, this.faults] = [vector(), vector()];
    this.roughness = equation.factored.map(vector);
    this.series = new Float64Array(scheme.points);
    this.spread = new Float64Array(scheme.points * size);
    if (equation.initial && equation.power === 0) {
      const start = { hi: equation.setting.interval[0], lo: 0 };
      equation.forcing(
        { ...makeSpan(start, start, 0), first: start.hi, last: start.hi },
        0,
        this.probe,
      );
      this.pastIntegral.set(equation.initial.map((value, i) => value - this.probe[i]));
    }
  }

  /** The error of the step in units of what is allowed. */
  measure(step: Span): number {
    const { equation } = this;
    this.rough = false;
    this.measureSolution();
    this.measureEdge(step);
    equation.factored.forEach((term, k) => this.measureIntegrand(step, term, this.roughness[k]));
    this.noise.fill(0);
    let error = this.total(step);
    if (error < 0.01) return error;
    this.addRounding();
    if (this.rough && error > 0.25) this.addMeasuredNoise(step);
    this.filter(this.noise, true);
    error = this.total(step);
    if (error <= 1 || equation.general.length === 0 || !this.allowForJump(step)) return error;
    return this.total(step);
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
      this.tails[i] = rough ? 4 * tail : tail;
      this.allowed[i] = tolerance * (1 + Math.max(low, -high, 0));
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
    for (let i = 0; i < edge.length; i++) {
      // The forcing is taken just inside the step, so z is moved there too.
      const slope = (this.stages.z[i] - edge[i]) / equation.setting.scheme.nodes[0];
      const drift = Math.abs(slope) * edgeOffset;
      const residual = finite ? edge[i] - (probe[i] + faults[i]) / leading : 0;
      mismatch[i] = Math.sign(residual) * Math.max(Math.abs(residual) - drift, 0);
    }
  }

  /** Writes by how much F's interpolant may miss F's mean over the step. */
  private measureIntegrand(step: Span, term: FactoredTerm, roughness: Float64Array): void {
    const { probe, edge } = this;
    const blind = this.equation.setting.scheme.nodes[0];
    const finite = staysFinite(() => term.of(timeIn(step, edgeOffset * step.length), edge, probe));
    for (const { components } of term.memories) {
      for (const i of components) {
        const { tail, rough, start } = this.tailOf(term.values, i);
        const slope = Math.abs(term.values[i] - start) / blind;
        // A jump before the first node shows only at the edge.
        const hidden = finite ? Math.abs(probe[i] - start) - 10 * tail - 2 * edgeOffset * slope : 0;
        const fault = Math.max(rough ? tail / 2 : 0, blind * hidden);
        const rounding = fault > 0 ? 4 * Number.EPSILON * term.magnitude(this.stages.z, i) : 0;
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
      if (!scatter((offset, out) => term.of(timeIn(wide, offset), state, out))) return;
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
  private filter(changes: Float64Array, scattered: boolean): void {
    const { spread, stages } = this;
    const size = changes.length;
    const { leading } = stages;
    for (let j = 0, k = 0; j < leading.length; j++) {
      const sign = scattered && j % 2 === 1 ? -1 : 1;
      for (let i = 0; i < size; i++, k++) spread[k] = (sign * changes[i]) / leading[j];
    }
    stages.matrix.solve(spread);
    for (let i = 0; i < size; i++) {
      let largest = 0;
      for (let k = i; k < spread.length; k += size)
        largest = Math.max(largest, Math.abs(spread[k]));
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
    const { equation, stages, faults, allowed, noise } = this;
    const { outputs, tolerance, interval } = equation.setting;
    let error = 0;
    this.raw = 0;
    for (let i = 0; i < outputs; i++) {
      const found = Math.max(this.tails[i], Math.abs(this.mismatch[i]));
      const own = (stages.noise + Number.EPSILON) * (1 + Math.abs(this.edge[i]));
      error = Math.max(error, (found - noiseMargin * (noise[i] + own)) / allowed[i]);
      this.raw = Math.max(this.raw, (tolerance * found) / allowed[i]);
    }
    faults.fill(0);
    equation.factored.forEach((term, k) => {
      for (const memory of term.memories) {
        const [soon, late] = [step.length, interval[1] - interval[0]].map((lag) =>
          memory.influence(lag),
        );
        // The other components matter only through their integrals.
        for (const i of memory.components) {
          faults[i] += step.length * this.roughness[k][i] * (i < outputs ? soon : late);
        }
      }
    });
    if (faults.some((fault, i) => fault > 1e-3 * allowed[i] * stages.leading[0])) {
      this.filter(faults, false);
      for (let i = 0; i < faults.length; i++) error = Math.max(error, faults[i] / allowed[i]);
    }
    return error;
  }
}
