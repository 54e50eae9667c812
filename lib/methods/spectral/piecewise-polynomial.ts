import { allocate } from "../../base/limits.js";
import { findCell } from "../../numerics/mesh.js";
import { dot } from "../../numerics/vectors.js";
import type { Argument } from "./collocation-system.js";
import type { StepBasis } from "./step-basis.js";

/** The steps and what they share. */
export interface StepScheme {
  readonly mesh: Float64Array;
  /** Whether the steps are equal, so that weights depend on the lag alone. */
  readonly uniform: boolean;
  /** The collocation points of a step, in [0, 1]. */
  readonly nodes: readonly number[];
  /** The basis of a component that has l initial values. */
  basisOf(l: number): StepBasis;
}

/** The rows of one Caputo derivative in one basis, for each collocation point. */
interface Weights {
  readonly local: Float64Array[];
  /** On a uniform mesh, the rows of earlier steps, nearest first and one after another. */
  readonly past?: Float64Array[];
}

/** A vector of piecewise polynomials that is built step by step, with its Caputo derivatives. */
export class PiecewisePolynomial {
  private readonly bases: StepBasis[];
  private readonly weights = new Map<string, Weights>();
  private readonly coefficients: Float64Array;
  private readonly steps: number;
  private readonly width: number;

  /** @param conditions The number of initial values of each component. */
  constructor(
    private readonly scheme: StepScheme,
    conditions: readonly number[],
  ) {
    const distinct = [...new Set(conditions)];
    const bases = distinct.map(scheme.basisOf);
    this.bases = conditions.map((l) => bases[distinct.indexOf(l)]);
    this.steps = scheme.mesh.length - 1;
    this.width = Math.max(...distinct) + scheme.nodes.length;
    this.coefficients = allocate(this.steps, conditions.length * this.width);
  }

  /** Fixes the first coefficients of step k by continuity, or by the `initial` derivatives, lowest first. */
  begin(k: number, initial: readonly ArrayLike<number>[]): void {
    this.bases.forEach(({ l }, i) => {
      for (let r = 0; r < l; r++) {
        const value = k === 0 ? initial[r][i] : this.derivativeOn(k - 1, i, 1, r);
        this.step(k, i)[r] = this.length(k) ** r * value;
      }
    });
  }

  /** Stores the other coefficients of step k, which `free` holds component after component. */
  finish(k: number, free: Float64Array): void {
    this.bases.forEach(({ l, free: count }, i) => {
      this.step(k, i).set(free.subarray(i * count, (i + 1) * count), l);
    });
  }

  /**
   * Derivatives at a collocation point of a step that is begun, as linear functions of its free coefficients.
   * Entry e is the derivative of order orders[e] of component e mod size.
   */
  caputo(orders: readonly number[], k: number, point: number): Argument {
    const offset = new Float64Array(orders.length);
    const scales = orders.map((order) => this.length(k) ** -order);
    const rows = orders.map((order, e) => {
      const i = e % this.bases.length;
      const { local, past } = this.weightsOf(this.bases[i], order);
      offset[e] = scales[e] * dot(local[point], this.step(k, i));
      if (past) offset[e] += scales[e] * this.uniformHistory(past[point], k, i);
      else if (!Number.isInteger(order)) offset[e] += this.history(order, k, point, i);
      return local[point].subarray(this.bases[i].l);
    });
    return { rows, scales, offset };
  }

  /** Writes the ordinary derivative of an order at t. */
  derivative(t: number, order: number, out: Float64Array): void {
    const k = findCell(this.scheme.mesh, t);
    const s = (t - this.scheme.mesh[k]) / this.length(k);
    for (let i = 0; i < out.length; i++) out[i] = this.derivativeOn(k, i, s, order);
  }

  private history(order: number, k: number, point: number, i: number): number {
    const { mesh, nodes } = this.scheme;
    let sum = 0;
    for (let r = 0; r < k; r++) {
      const gap = (mesh[k] - mesh[r + 1] + this.length(k) * nodes[point]) / this.length(r);
      sum += this.length(r) ** -order * dot(this.bases[i].past(order, gap), this.step(r, i));
    }
    return sum;
  }

  private uniformHistory(past: Float64Array, k: number, i: number): number {
    const { coefficients, width } = this;
    const first = this.start(k - 1, i);
    let sum = 0;
    for (let j = 0; j < k * width; j++) sum += past[j] * coefficients[first + j];
    return sum;
  }

  private weightsOf(basis: StepBasis, order: number): Weights {
    const key = `${basis.l} ${order}`;
    const known = this.weights.get(key);
    if (known) return known;
    const { scheme, steps, width } = this;
    const pastRows = (): Float64Array[] => {
      const all = allocate(steps, scheme.nodes.length * width);
      return scheme.nodes.map((s, point) => {
        const rows = all.subarray(point * steps * width, (point + 1) * steps * width);
        for (let lag = 0; lag < steps - 1; lag++) rows.set(basis.past(order, lag + s), lag * width);
        return rows;
      });
    };
    const past = scheme.uniform && !Number.isInteger(order) ? pastRows() : undefined;
    const weights = { local: scheme.nodes.map((s) => basis.local(order, s)), past };
    this.weights.set(key, weights);
    return weights;
  }

  private derivativeOn(k: number, i: number, s: number, order: number): number {
    return dot(this.bases[i].derivative(order, s), this.step(k, i)) / this.length(k) ** order;
  }

  /** A component's steps are stored latest first, so that its history is one dot product. */
  private start(k: number, i: number): number {
    return ((i + 1) * this.steps - 1 - k) * this.width;
  }

  private step(k: number, i: number): Float64Array {
    return this.coefficients.subarray(this.start(k, i), this.start(k, i) + this.width);
  }

  private length(k: number): number {
    return this.scheme.mesh[k + 1] - this.scheme.mesh[k];
  }
}
