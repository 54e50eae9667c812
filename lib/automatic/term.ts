import type { Interval } from "../numerics/mesh.js";
import type { Scheme } from "./scheme.js";
import type { Span } from "./span.js";

/** What all parts of one run share. */
export interface Setting {
  readonly scheme: Scheme;
  readonly interval: Interval;
  /** The length of the state z. */
  readonly size: number;
  /** The length of y, with which z begins. */
  readonly outputs: number;
  readonly tolerance: number;
  /** How far after a breakpoint, in numbers, the data are probed for a singular power. */
  readonly probeReach: number;
  readonly bandwidth?: number;
}

/** Receives ∂(integral i at node j)/∂(zₖ at node m), at `entries[index(i·points + j, k·points + m)]`. */
export interface Derivatives {
  readonly entries: Float64Array;
  index(row: number, column: number): number;
}

/** One integral of the equation, split at the start of the step into its history and its local part. */
export interface Term {
  /** Starts a trial step, and adds the history at its nodes. `scale[j·size + i]` is what an error there is measured by. */
  begin(step: Span, scale: Float64Array, history: Float64Array): void;
  /** Adds the local part for the values `z` at the nodes, and its derivatives if they are asked for. */
  addLocal(z: Float64Array, out: Float64Array, derivatives?: Derivatives, rough?: boolean): void;
  /** Writes a cut through the integrand that shows its breaks in time, with z held at `state`. */
  slice(t: number, state: Float64Array, out: Float64Array): void;
  /** Adds, for each component, the size of the rounding errors in the integral. */
  addRounding(noise: Float64Array): void;
  /** Moves the step into the history. */
  accept(z: Float64Array): void;
}

/** The integral of a known function against one weight, for some components. */
export interface Memory {
  readonly components: readonly number[];
  /** The matrix, by rows, that takes the function's values at the nodes of a step to the local integrals there. */
  localMatrix(length: number): Float64Array;
  /** The largest weight at lags from `lag` on: how much a fault in the function's integral can matter later. */
  influence(lag: number): number;
  /** Adds, for each component, the noise in the history, where that may be far above the rounding of its value. */
  addNoise?(length: number, noise: Float64Array): void;
  /** Adds the integral over the past at the nodes of a step. */
  addHistory(step: Span, out: Float64Array): void;
  /** Appends a step with the function's values at its nodes. */
  push(step: Span, values: Float64Array): void;
}
