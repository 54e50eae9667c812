import { legendrePolynomials } from "../../numerics/approximation/polynomials.js";
import { gaussLegendre, type Rule } from "../../numerics/quadrature/gauss.js";
import { powerRule } from "../../numerics/quadrature/product-weights.js";
import type { DifferentialProblem } from "../../problems/differential.js";
import { type FlatKernel, flatKernel } from "../../problems/flat.js";
import type { MemoryTerm } from "../../problems/memory.js";
import { stateAt, type Step } from "./trial-space.js";

/** A finished step, with U and U′ at the nodes of its Gauss rule. */
interface PastStep {
  readonly step: Step;
  readonly rule: Rule;
  readonly states: readonly Float64Array[];
}

/**
 * The Legendre coefficients, on a step, of one memory term. Each is a double integral in t and s.
 * A distant step takes a product of Gauss rules. For a near one, and for the step itself, the outer
 * variable is the lag t − s, so that a one-dimensional rule carries the singular weight exactly.
 */
export class MemoryProjection {
  private readonly singularity: number;
  private readonly kernel: FlatKernel;
  private readonly past: PastStep[] = [];
  private readonly z: Float64Array;
  private readonly value: Float64Array;
  private readonly sum: Float64Array;
  private legendre = new Float64Array(0);

  /** @param pointsOf The size of the Gauss rules on a step. */
  constructor(
    problem: DifferentialProblem,
    term: MemoryTerm,
    private readonly pointsOf: (step: Step) => number,
  ) {
    this.singularity = term.singularity;
    this.kernel = flatKernel(problem, term.kernel, problem.lowerOrders.length);
    this.z = new Float64Array(2 * problem.size);
    this.value = new Float64Array(problem.size);
    this.sum = new Float64Array(problem.size);
  }

  /** Makes a finished step part of the history. */
  record(step: Step): void {
    const rule = gaussLegendre(this.pointsOf(step));
    const states = Array.from(rule.nodes, (x) => {
      stateAt(step, x, this.z);
      return this.z.slice();
    });
    // The caller may reuse the step's storage.
    const copy = {
      ...step,
      inherited: step.inherited.slice(),
      coefficients: step.coefficients.slice(),
    };
    this.past.push({ step: copy, rule, states });
  }

  /** Adds the share of all recorded steps to `out`. */
  addHistory(step: Step, out: Float64Array): void {
    const distant: PastStep[] = [];
    for (let n = this.past.length - 1, gap = 0; n >= 0; gap += this.past[n--].step.length) {
      const source = this.past[n].step;
      const near = this.singularity !== 0 && gap < 2.5 * Math.max(step.length, source.length);
      if (near) this.addNear(step, source, gap, out);
      else distant.push(this.past[n]);
    }
    this.addDistant(step, distant, out);
  }

  /** Adds the share of the step itself, the triangle s < t, to `out`. */
  addCurrent(step: Step, out: Float64Array): void {
    const points = this.pointsOf(step);
    const lags = powerRule(this.singularity, 0, points);
    const { nodes, weights } = gaussLegendre(points);
    const scale = step.length ** (1 - this.singularity);
    lags.nodes.forEach((lag, p) => {
      for (let q = 0; q < points; q++) {
        const y = (1 - lag) * nodes[q];
        this.addPoint(
          step,
          y + lag,
          step,
          y,
          scale * lags.weights[p] * (1 - lag) * weights[q],
          out,
        );
      }
    });
  }

  /** With ξ = t − (start of the step) and η = (end of the source) − s, the lag is gap + ξ + η. */
  private addNear(step: Step, source: Step, gap: number, out: Float64Array): void {
    const [k, h] = [step.length, source.length];
    const points = Math.max(this.pointsOf(step), this.pointsOf(source));
    const { nodes, weights } = gaussLegendre(points);
    // Between these values of ξ + η, the ends of the line across the rectangle move smoothly.
    const corners = [0, Math.min(k, h), Math.max(k, h), k + h];
    for (let piece = 0; piece < 3; piece++) {
      const [from, width] = [corners[piece], corners[piece + 1] - corners[piece]];
      if (width <= Number.EPSILON * from) continue;
      const lags = powerRule(this.singularity, (gap + from) / width, points);
      const scale = width ** (1 - this.singularity) / k;
      lags.nodes.forEach((share, p) => {
        const total = from + width * share;
        const least = Math.max(0, total - k);
        const span = Math.min(h, total) - least;
        for (let q = 0; q < points; q++) {
          const eta = least + span * nodes[q];
          const weight = scale * lags.weights[p] * span * weights[q];
          this.addPoint(step, (total - eta) / k, source, 1 - eta / h, weight, out);
        }
      });
    }
  }

  private addDistant(step: Step, sources: readonly PastStep[], out: Float64Array): void {
    const { singularity, kernel, value, sum } = this;
    const outer = gaussLegendre(this.pointsOf(step));
    outer.nodes.forEach((x, p) => {
      const t = step.start + step.length * x;
      sum.fill(0);
      for (const { step: source, rule, states } of sources) {
        for (let q = 0; q < states.length; q++) {
          const s = source.start + source.length * rule.nodes[q];
          const power = singularity === 0 ? 1 : (t - s) ** -singularity;
          const weight = source.length * rule.weights[q] * power;
          kernel(t, s, states[q], value);
          for (let i = 0; i < sum.length; i++) sum[i] += weight * value[i];
        }
      }
      this.addTested(step, x, outer.weights[p], sum, out);
    });
  }

  /** One quadrature point: t at the share x of the step, and s at the share y of the source. */
  private addPoint(
    step: Step,
    x: number,
    source: Step,
    y: number,
    weight: number,
    out: Float64Array,
  ): void {
    stateAt(source, y, this.z);
    this.kernel(step.start + step.length * x, source.start + source.length * y, this.z, this.value);
    this.addTested(step, x, weight, this.value, out);
  }

  private addTested(
    step: Step,
    x: number,
    weight: number,
    value: Float64Array,
    out: Float64Array,
  ): void {
    const m = step.space.tests;
    if (this.legendre.length !== m) this.legendre = new Float64Array(m);
    const P = this.legendre;
    legendrePolynomials(x, P);
    for (let i = 0; i < value.length; i++) {
      const share = weight * value[i];
      for (let j = 0; j < m; j++) out[i * m + j] += (2 * j + 1) * P[j] * share;
    }
  }
}
