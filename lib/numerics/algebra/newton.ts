import { hasCode, VolterraError } from "../../base/errors.js";
import { finiteDifferences, type JacobianFiller, type VectorFunction } from "./jacobian.js";
import { LuMatrix } from "./lu.js";
import { maxNorm } from "../vectors.js";

/** What one Newton solve needs beside the residual. */
export interface NewtonContext {
  /** The time that the equations belong to, named if the iteration fails. */
  time?: number;
  /** What the user should change if it fails. */
  advice?: string;
  /** Fills a zeroed matrix with the residual's Jacobian at x. By default, finite differences do. */
  jacobian?: (x: Float64Array, matrix: LuMatrix) => void;
}

const maxIterations = 60;
const maxHalvings = 30;
/** Updates that stop shrinking below this share of 1 + |x| are the residual's rounding noise. */
const noiseLevel = 1e-8;

/**
 * Newton's method to rounding level, with its workspace, for many systems of one size.
 * Full steps are tried first; if they fail, it starts again with steps that must lower the residual.
 */
export class Newton {
  /** Iterations so far, over all solves. */
  iterations = 0;
  private readonly matrix: LuMatrix;
  private readonly differences: JacobianFiller;
  private readonly start: Float64Array;
  private readonly trial: Float64Array;
  private readonly value: Float64Array;
  private readonly update: Float64Array;
  private residualNorm = NaN;
  private obstacle: VolterraError | undefined;

  constructor(size: number, bandwidth?: number) {
    this.matrix = new LuMatrix(size, bandwidth);
    this.differences = finiteDifferences(size);
    this.start = new Float64Array(size);
    this.trial = new Float64Array(size);
    this.value = new Float64Array(size);
    this.update = new Float64Array(size);
  }

  /** Overwrites the guess `x` with a zero of the residual, or throws an error that names the time and the residual. */
  solve(residual: VectorFunction, x: Float64Array, context: NewtonContext = {}): void {
    this.start.set(x);
    this.obstacle = undefined;
    if (this.iterate(residual, x, context, false)) return;
    x.set(this.start);
    if (this.iterate(residual, x, context, true)) return;
    throw this.failure(context);
  }

  private iterate(
    residual: VectorFunction,
    x: Float64Array,
    { jacobian }: NewtonContext,
    damped: boolean,
  ): boolean {
    const { matrix, value, update } = this;
    residual(x, value);
    this.residualNorm = maxNorm(value);
    let previous = Infinity;
    let stale = true;
    for (let iteration = 0; iteration < maxIterations; iteration++) {
      if (this.residualNorm === 0) return true;
      this.iterations++;
      const fresh = stale;
      if (stale) {
        matrix.entries.fill(0);
        if (jacobian) jacobian(x, matrix);
        else this.differences(residual, x, value, matrix);
        if (!matrix.factor()) return false;
      }
      update.set(value);
      matrix.solve(update);
      const change = maxNorm(update);
      const scale = maxNorm(x);
      // At the last rate of contraction, the error left after this update is change²/previous.
      const left = iteration > 0 && change <= 1e-11 * scale ? (change * change) / previous : change;
      if (Math.min(change, left) <= Number.EPSILON * scale) {
        for (let i = 0; i < x.length; i++) x[i] -= update[i];
        return true;
      }
      const small = change <= noiseLevel * (1 + scale);
      if (small && fresh && change > 0.9 * previous) return true;
      const before = this.residualNorm;
      if (!this.advance(residual, x, damped && !small)) return false;
      // The factors serve again while they still gain three digits an iteration.
      stale = iteration === 0 ? this.residualNorm > 1e-3 * before : change > 1e-3 * previous;
      previous = change;
    }
    return previous <= 1e-14 * (1 + maxNorm(x));
  }

  /** Moves x by the update, halved until the residual is finite and, if `mustDescend`, smaller. */
  private advance(residual: VectorFunction, x: Float64Array, mustDescend: boolean): boolean {
    const { trial, update, value } = this;
    for (let halvings = 0, share = 1; halvings < maxHalvings; halvings++, share /= 2) {
      for (let i = 0; i < x.length; i++) trial[i] = x[i] - share * update[i];
      try {
        residual(trial, value);
      } catch (error) {
        if (!hasCode(error, "non-finite")) throw error;
        this.obstacle = error;
        continue;
      }
      const norm = maxNorm(value);
      if (!(norm < (mustDescend ? this.residualNorm : Infinity))) continue;
      this.residualNorm = norm;
      x.set(trial);
      return true;
    }
    return false;
  }

  private failure({ time, advice }: NewtonContext): VolterraError {
    const where = time === undefined ? "" : ` at t = ${Number(time.toPrecision(10))}`;
    const sentences = [
      `Newton's method did not converge${where}: the residual is ${this.residualNorm.toExponential(2)}.`,
      this.obstacle && `On the way: ${this.obstacle.message}`,
      advice ?? "Use more steps, or check that the solution exists this far.",
    ];
    const message = sentences.filter(Boolean).join(" ");
    return new VolterraError("no-convergence", message, { cause: this.obstacle });
  }
}
