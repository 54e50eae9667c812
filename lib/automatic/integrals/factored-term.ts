import { finiteDifferences, type JacobianFiller } from "../../numerics/algebra/jacobian.js";
import { LuMatrix } from "../../numerics/algebra/lu.js";
import type { FlatFunction } from "../../problems/flat.js";
import { Sampler } from "../sampler.js";
import { addProduct, blocks } from "../scheme.js";
import { type Span, timeIn } from "../span.js";
import type { Derivatives, Memory, Setting, Term } from "../term.js";

/** An integral of weight(t − s) · F(s, z(s)). F is interpolated on each step, so it is never called in the past. */
export class FactoredTerm implements Term {
  /** F at the nodes of the step. */
  readonly values: Float64Array;
  /** ∂F/∂z at each node, or a single one for all. */
  jacobians: LuMatrix[] = [];
  private step!: Span;

  private readonly state: Float64Array;
  private readonly nodeValues: Float64Array[];
  private readonly store: LuMatrix[] = [];
  private readonly differences: JacobianFiller;
  private readonly sampler: Sampler;

  constructor(
    private readonly setting: Setting,
    private readonly of: FlatFunction,
    readonly memories: readonly Memory[],
    private readonly given?: FlatFunction,
  ) {
    const { size, scheme } = setting;
    this.values = new Float64Array(scheme.points * size);
    this.nodeValues = blocks(this.values, size);

    this.state = new Float64Array(size);
    this.differences = finiteDifferences(size);
    this.sampler = new Sampler(size, setting.tolerance, false);
  }

  /** Prepares for the steps from one breakpoint towards the next. */
  restart(from: number, to: number, state: Float64Array): void {
    this.sampler.restart(from, to, this.setting.probeReach, (t, out) => this.of(t, state, out));
  }

  /** Writes F, `offset` after the start of a step. */
  sample(step: Span, offset: number, state: Float64Array, out: Float64Array): void {
    if (this.sampler.singular)
      this.sampler.sample(step, offset, (t, value) => this.of(t, state, value), out);
    else this.of(timeIn(step, offset), state, out);
  }

  slice(t: number, state: Float64Array, out: Float64Array): void {
    this.of(t, state, out);
  }

  begin(step: Span, _scale: Float64Array, history: Float64Array): void {
    this.step = step;
    for (const memory of this.memories) memory.addHistory(step, history);
  }

  addLocal(z: Float64Array, out: Float64Array, derivatives?: Derivatives, rough = false): void {
    const { values, step } = this;
    const { size, scheme } = this.setting;
    const p = scheme.points;
    for (let j = 0; j < p; j++)
      this.sample(step, step.length * scheme.nodes[j], this.stateAt(z, j), this.nodeValues[j]);
    for (const memory of this.memories) {
      addProduct(memory.localMatrix(step.length), values, memory.components, size, out);
    }
    if (!derivatives) return;
    this.linearise(z, rough);
    this.addDerivatives(derivatives);
  }

  /** Takes ∂F/∂z at the values just used by `addLocal`: at every node, or if `rough` at the middle one only. */
  linearise(z: Float64Array, rough: boolean): void {
    const { size, bandwidth, scheme } = this.setting;
    const { step } = this;
    const count = rough ? 1 : scheme.points;
    while (this.store.length < count) this.store.push(new LuMatrix(size, bandwidth));
    this.jacobians = this.store.slice(0, count);
    this.jacobians.forEach((matrix, m) => {
      const j = rough ? scheme.points >> 1 : m;
      const [offset, state] = [step.length * scheme.nodes[j], this.stateAt(z, j)];
      if (this.given) return this.copyGiven(this.given, timeIn(step, offset), state, matrix);
      this.differences(
        (x, out) => this.sample(step, offset, x, out),
        state,
        this.nodeValues[j],
        matrix,
      );
    });
  }

  /** Follows z − update to first order. In a stiff equation that is far more exact than calling F again. */
  correct(update: Float64Array): void {
    const { values, jacobians } = this;
    const { size, scheme } = this.setting;
    for (let j = 0; j < scheme.points; j++) {
      const jacobian = jacobians[j % jacobians.length];
      const { entries, bandwidth } = jacobian;
      for (let i = 0; i < size; i++) {
        const row = jacobian.index(i, 0);
        const last = Math.min(i + bandwidth, size - 1);
        let sum = 0;
        for (let k = Math.max(i - bandwidth, 0); k <= last; k++) {
          sum += entries[row + k] * update[j * size + k];
        }
        values[j * size + i] -= sum;
      }
    }
  }

  /** The most that F's component i changes, to first order, if each zₖ changes by `changes[k]`. */
  sensitivity(changes: Float64Array, i: number): number {
    const [jacobian] = this.jacobians;
    const row = jacobian.index(i, 0);
    const last = Math.min(i + jacobian.bandwidth, changes.length - 1);
    let sum = 0;
    for (let k = Math.max(i - jacobian.bandwidth, 0); k <= last; k++)
      sum += Math.abs(jacobian.entries[row + k]) * changes[k];
    return sum;
  }

  addRounding(noise: Float64Array): void {
    const { size, scheme } = this.setting;
    const p = scheme.points;
    for (const memory of this.memories) {
      const matrix = memory.localMatrix(this.step.length);
      memory.addNoise?.(this.step.length, noise);
      for (const i of memory.components) {
        let sum = 0;
        for (let m = 0; m < p; m++)
          sum += Math.abs(matrix[p * p - p + m] * this.values[m * size + i]);
        noise[i] += Number.EPSILON * sum;
      }
    }
  }

  accept(): void {
    for (const memory of this.memories) memory.push(this.step, this.values);
  }

  private stateAt(z: Float64Array, j: number): Float64Array {
    const { state } = this;
    for (let i = 0; i < state.length; i++) state[i] = z[j * state.length + i];
    return state;
  }

  private copyGiven(given: FlatFunction, t: number, state: Float64Array, matrix: LuMatrix): void {
    const { size, bandwidth } = this.setting;
    const columns = bandwidth === undefined ? size : 2 * bandwidth + 1;
    const rows = new Float64Array(size * columns);
    given(t, state, rows);
    for (let i = 0; i < size; i++) {
      const first = bandwidth === undefined ? 0 : i - bandwidth;
      for (let k = Math.max(first, 0); k < Math.min(first + columns, size); k++) {
        matrix.entries[matrix.index(i, k)] = rows[i * columns + k - first];
      }
    }
  }

  private addDerivatives(derivatives: Derivatives): void {
    const { jacobians } = this;
    const { size, scheme } = this.setting;
    const { entries } = derivatives;
    const p = scheme.points;
    const { bandwidth } = jacobians[0];
    for (const memory of this.memories) {
      const matrix = memory.localMatrix(this.step.length);
      for (const i of memory.components) {
        for (let k = Math.max(i - bandwidth, 0); k <= Math.min(i + bandwidth, size - 1); k++) {
          const place = jacobians[0].index(i, k);
          for (let m = 0; m < p; m++) {
            const slope = jacobians[m % jacobians.length].entries[place];
            for (let j = 0; slope !== 0 && j < p; j++) {
              entries[derivatives.index(i * p + j, k * p + m)] += matrix[j * p + m] * slope;
            }
          }
        }
      }
    }
  }
}
