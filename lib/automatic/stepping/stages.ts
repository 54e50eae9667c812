import { finiteDifferences } from "../../numerics/algebra/jacobian.js";
import { LuMatrix } from "../../numerics/algebra/lu.js";
import type { Equation } from "./equation.js";
import { PowerMemory } from "../integrals/power-memory.js";
import { blocks } from "../scheme.js";
import { type Span, timeIn } from "../span.js";
import { CoupledMatrix, SplitMatrix } from "./stage-matrix.js";

const maxIterations = 14;
/** Updates that stop shrinking below this share of 1 + |z| are the rounding noise of the user's functions. */
const noiseLevel = 1e-9;
/** From this many unknowns on, factoring costs more than iterating. */
const largeSystem = 6;

/** The collocation equations of one step, and Newton's method for them. */
export class Stages {
  /** The state at the nodes, and there the forcing, the history, and the history with the local integrals. */
  readonly z: Float64Array;
  readonly forcing: Float64Array;
  readonly history: Float64Array;
  readonly integral: Float64Array;
  /** The factor of z at each node. */
  readonly leading: Float64Array;
  readonly matrix: CoupledMatrix | SplitMatrix;
  /** The size of the last update if the iteration ended in noise, else 0. */
  noise = 0;
  iterations = 0;
  private readonly scale: Float64Array;
  private readonly update: Float64Array;
  private readonly forcingViews: Float64Array[];
  private step!: Span;
  /** The step length for which the factors can serve again. */
  private reusable = 0;

  /** `bias` is a relative change to z in the equations, to show how rounding errors grow. */
  constructor(
    private readonly equation: Equation,
    private readonly bias: number,
  ) {
    const { setting, terms, factored, power, outer } = equation;
    const { size, scheme } = setting;
    const values = (): Float64Array => new Float64Array(scheme.points * size);
    [this.z, this.forcing, this.history] = [values(), values(), values()];
    [this.integral, this.scale, this.update] = [values(), values(), values()];
    this.forcingViews = blocks(this.forcing, size);
    this.leading = new Float64Array(scheme.points);
    const [memory, ...others] = factored.flatMap((term) => term.memories);
    const single = terms.length === 1 && others.length === 0 && power === 0 && !outer;
    this.matrix =
      size >= largeSystem && single && memory instanceof PowerMemory
        ? new SplitMatrix(setting, memory.unitMatrix)
        : new CoupledMatrix(setting);
  }

  /** Solves a step's equations from a constant guess. Returns false if the iteration does not converge. */
  solve(step: Span, guess: Float64Array): boolean {
    const { equation, z, update } = this;
    const { size, tolerance } = equation.setting;
    const large = size >= largeSystem;
    // These errors, unlike those of collocation, do not cancel over a step, so they get a small share.
    const target = Math.max(1e-4 * tolerance, 2 * Number.EPSILON);
    this.begin(step, guess);
    let stale = step.length !== this.reusable;
    let previous = Infinity;
    this.reusable = this.noise = 0;
    for (let iteration = 0, rises = 0; iteration < maxIterations; iteration++) {
      this.iterations++;
      if (!this.evaluate(stale, iteration === 0)) return false;
      this.matrix.solve(update);
      let change = 0;
      for (let k = 0; k < z.length; k++) {
        change = Math.max(change, Math.abs(update[k]) / (1 + Math.abs(z[k])));
        z[k] -= update[k];
      }
      if (!Number.isFinite(change)) return false;
      const rate = change / previous;
      // The first rate is too hopeful: the first update is mostly the equation's linear part.
      const factor = iteration === 0 || equation.outer ? 1 : (iteration === 1 ? 30 : 2) * rate;
      if (rate > 0.8 && change < noiseLevel) this.noise = change;
      if (this.noise > 0 || change * Math.min(factor, 1) <= target) {
        for (const term of equation.factored) term.correct(update);
        if (iteration < (large ? 6 : 2)) this.reusable = step.length;
        return true;
      }
      if (rate > 1 && ++rises > 1) return false;
      stale = rate > (large ? 0.1 : 0.003) && change > 1e-13;
      previous = change;
    }
    return false;
  }

  private begin(step: Span, guess: Float64Array): void {
    const { equation, z, scale, leading } = this;
    const { size, scheme } = equation.setting;
    this.step = step;
    for (let j = 0; j < scheme.points; j++) {
      const offset = step.length * scheme.nodes[j];
      equation.forcing(step, offset, this.forcingViews[j]);
      leading[j] = equation.leading(step, offset);
      for (let i = 0; i < size; i++) {
        z[j * size + i] = guess[i];
        scale[j * size + i] = leading[j] * (1 + Math.abs(guess[i]));
      }
    }
    this.history.fill(0);
    for (const term of equation.terms) term.begin(step, scale, this.history);
  }

  /** Puts the residual in `update`, and factors its Jacobian if asked. Returns false if that is singular. */
  private evaluate(factor: boolean, rough: boolean): boolean {
    const { equation, matrix, z, integral, update, forcing, history, leading, bias } = this;
    const { size } = equation.setting;
    const derivatives = factor && matrix instanceof CoupledMatrix ? matrix.lu : undefined;
    derivatives?.entries.fill(0);
    update.fill(0);
    for (const term of equation.terms) term.addLocal(z, update, derivatives, rough);
    for (let k = 0; k < z.length; k++) integral[k] = history[k] + update[k];
    if (equation.outer) this.applyOuter(equation.outer, derivatives);
    for (let j = 0, k = 0; j < leading.length; j++) {
      for (let i = 0; i < size; i++, k++) {
        const known = equation.outer ? forcing[k] : forcing[k] + history[k];
        update[k] = z[k] - (known + update[k]) / leading[j] + bias * z[k];
      }
    }
    if (!factor) return true;
    if (matrix instanceof CoupledMatrix) return matrix.factor(leading);
    const [term] = equation.factored;
    term.linearise(z, true);
    const { order } = term.memories[0] as PowerMemory;
    return matrix.factor(this.step.length ** order, term.jacobians[0]);
  }

  /** Puts outer(t, z, integral) in `update`, and turns the integrals' derivatives into its own by the chain rule. */
  private applyOuter(outer: NonNullable<Equation["outer"]>, derivatives?: LuMatrix): void {
    const { size, scheme } = this.equation.setting;
    const p = scheme.points;
    const [states, integrals, values] = [this.z, this.integral, this.update].map((x) =>
      blocks(x, size),
    );
    const [byState, byIntegral] = [new LuMatrix(size), new LuMatrix(size)];
    const differences = finiteDifferences(size);
    for (let j = 0; j < p; j++) {
      const t = timeIn(this.step, this.step.length * scheme.nodes[j]);
      outer(t, states[j], integrals[j], values[j]);
      if (!derivatives) continue;
      differences((x, out) => outer(t, x, integrals[j], out), states[j], values[j], byState);
      differences((x, out) => outer(t, states[j], x, out), integrals[j], values[j], byIntegral);
      const row = (i: number): Float64Array =>
        derivatives.entries.subarray((i * p + j) * size * p, (i * p + j + 1) * size * p);
      const inner = Array.from({ length: size }, (_, i) => row(i).slice());
      for (let i = 0; i < size; i++) {
        const entries = row(i).fill(0);
        for (let k = 0; k < size; k++) {
          const slope = byIntegral.entries[i * size + k];
          for (let c = 0; c < entries.length; c++) entries[c] += slope * inner[k][c];
          entries[k * p + j] += byState.entries[i * size + k];
        }
      }
    }
  }
}
