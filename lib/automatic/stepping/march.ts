import { type ErrorCode, hasCode, type VolterraError } from "../../base/errors.js";
import { maxNorm } from "../../numerics/vectors.js";
import type { Problem } from "../../problems/problem.js";
import { type Accuracy, Equation } from "./equation.js";
import { LocalError } from "../control/local-error.js";
import { SolutionRecord } from "./record.js";
import { between, instant, type Span, ulp } from "../span.js";
import { Stages } from "./stages.js";
import { StepControl } from "../control/step-control.js";

/** The choices of one run. */
export interface Plan extends Accuracy {
  /** No step is longer than the interval over this, so that the data are sampled everywhere. */
  readonly leastSteps: number;
  readonly maxSteps: number;
  readonly saveAt?: readonly number[];
  /** A relative change to the equation, of the size of rounding errors. */
  readonly bias: number;
}

/** Why a run ended early. */
export interface Failure {
  readonly code: ErrorCode;
  readonly reason: string;
  readonly cause?: VolterraError;
}

/** Times closer to the start than this are past the reach of floating-point steps. */
export const startResolution = 1e-275;
const shortestStep = 2 ** -960;
/** So many steps in a row may be accepted only because they cannot be shortened. */
const maxForcedSteps = 8;

/** So many steps in a row, each only a few numbers long, mean that time has stopped. */
const maxTinySteps = 300;

/** One run of the solver across the interval. */
export class March {
  readonly record: SolutionRecord;
  steps = 0;
  rejected = 0;
  /** The largest error of a step that was accepted above the tolerance, for noise or for want of a shorter one. */
  unresolved = 0;
  readonly stages: Stages;
  private readonly equation: Equation;
  private readonly error: LocalError;
  /** z at the end of the past. */
  private readonly state: Float64Array;
  /** The length of the latest steps, and the size of y after each. */
  private readonly recent: { length: number; size: number }[] = [];
  /** The breakpoints still ahead, named or found, and the end of the interval; the nearest comes last. */
  private readonly stops: number[];
  private forcedSteps = 0;
  private tinySteps = 0;
  /** The length of some step, and how many since have been within a factor 2 of it. */
  private steady = { length: 0, count: 0 };
  private obstacle?: VolterraError;

  constructor(
    private readonly problem: Problem,
    private readonly plan: Plan,
  ) {
    const equation = (this.equation = new Equation(problem, plan));
    this.stages = new Stages(equation, plan.bias);
    this.error = new LocalError(equation, this.stages);
    this.record = new SolutionRecord(equation.setting, plan.saveAt);
    this.stops = [...problem.breakpoints, problem.interval[1]].reverse();
    const start = equation.initial ?? equation.forcingAt(problem.interval[0]);
    this.state = start?.slice() ?? new Float64Array(equation.setting.size);
    if (start && !equation.outer) this.record.initial = start.slice();
  }

  /** Whether the steps have settled at a length that leaves many times as many to go. */
  get isLong(): boolean {
    const { length, count } = this.steady;
    return (
      count >= 16 && this.problem.interval[1] - this.record.time > (6 * this.steps + 200) * length
    );
  }

  /** Steps to the end of the interval, or returns why that is impossible. `proceed` sees the finished share, and may stop it. */
  run(proceed: (fraction: number) => boolean): Failure | undefined {
    const { problem, plan, equation } = this;
    const [a, b] = problem.interval;
    const { stops } = this;
    // In the third kind, (t − a)^power must neither underflow nor be lost in the rounding of t.
    const shortest =
      equation.power > 0
        ? Math.max(2 ** (-900 / (1 + equation.power)), 1024 * ulp(a))
        : shortestStep;
    for (let from = a; from < b; from = stops.pop() ?? b) {
      const to = stops[stops.length - 1];
      equation.restart(from, to, this.state);
      const control = new StepControl(from, to, shortest, (b - a) / plan.leastSteps);
      while (!control.finished) {
        const failure = this.attempt(control);
        if (failure) return failure;
        if (!proceed((this.record.time - a) / (b - a))) return undefined;
      }
    }
    return undefined;
  }

  private attempt(control: StepControl): Failure | undefined {
    const { maxSteps } = this.plan;
    if (this.steps >= maxSteps) {
      const advice = "Raise maxSteps or the tolerance, or name the data's jumps in breakpoints";
      return { code: "step-limit", reason: `it used all its ${maxSteps} steps. ${advice}` };
    }
    const step = control.propose();
    const error = this.judge(step);

    const tiny = step.length < 64 * ulp(step.first);
    const suspect = error > 1 && error < Infinity && this.error.rough;
    const found = suspect ? this.equation.findBreak(step, this.state) : undefined;
    if (found !== undefined) {
      this.stops.push((control.to = found));
      this.rejected++;
      return undefined;
    }
    if (error > 1 && control.reject(step, error)) {
      if (error < Infinity) this.error.reject();
      this.rejected++;
      return tiny && this.isBlowingUp() ? this.failure() : undefined;
    }
    this.forcedSteps = error > 1 ? this.forcedSteps + 1 : 0;
    this.tinySteps = tiny ? this.tinySteps + 1 : 0;
    if (error === Infinity || this.forcedSteps > maxForcedSteps || this.tinySteps > maxTinySteps)
      return this.failure();
    this.accept(step);
    control.accept(step, error);
    return maxNorm(this.state) > 1e300 ? this.failure() : undefined;
  }

  /** Solves a step, and returns its error in units of what is allowed: infinite if it has no solution. */
  private judge(step: Span): number {
    this.obstacle = undefined;
    try {
      if (!this.stages.solve(step, this.state)) return Infinity;
      const error = this.error.measure(step);
      // A step that holds no number is never seen, and its error fades before the next one that is.
      const unseen = between(step.end, instant(step.first));
      return Number.isNaN(error)
        ? Infinity
        : error * Math.min(step.length / Math.max(unseen, 0), 1);
    } catch (error) {
      if (!hasCode(error, "non-finite")) throw error;
      if (this.equation.learnDomain(step, this.state)) return this.judge(step);
      this.obstacle = error;
      return Infinity;
    }
  }

  private accept(step: Span): void {
    const { equation, state, recent, error } = this;
    const { z } = this.stages;
    const { outputs, tolerance, interval } = equation.setting;
    for (const term of equation.terms) term.accept(z);
    error.accept();
    state.set(z.subarray(z.length - state.length));
    this.record.push(step, z, this.valueAtEnd(step));
    const seen = step.first < step.last && step.first - interval[0] > startResolution;
    if (seen && error.raw > tolerance) this.unresolved = Math.max(this.unresolved, error.raw);
    const size = 1 + maxNorm(state.subarray(0, outputs));
    if (recent.push({ length: step.length, size }) > 12) recent.shift();
    const ratio = step.length / this.steady.length;
    if (ratio >= 0.5 && ratio <= 2) this.steady.count++;
    else this.steady = { length: step.length, count: 0 };
    this.steps++;
  }

  /** y at exactly the end of a step, if the forcing has another value there than just before. */
  private valueAtEnd(step: Span): Float64Array | undefined {
    const { equation, state } = this;
    const { forcing, leading } = this.stages;
    const exact =
      step.end.lo === 0 && !equation.outer ? equation.forcingAt(step.end.hi) : undefined;
    const jumps = exact?.map((value, i) => {
      const [earlier, last] = [2, 1].map(
        (back) => forcing[forcing.length - back * state.length + i],
      );
      const slope = (100 * Math.abs(last - earlier)) / step.length;
      const rounding =
        equation.setting.tolerance +
        Number.EPSILON * (100 * Math.abs(value) + 4 * slope * Math.abs(step.end.hi));
      return Math.abs(value - last) > rounding ? (value - last) / leading[leading.length - 1] : 0;
    });
    return jumps?.some((jump) => jump !== 0)
      ? state.map((value, i) => value + jumps[i])
      : undefined;
  }

  /** Whether y has grown at each of the latest steps, while the steps shrank. */
  private isBlowingUp(): boolean {
    const { recent } = this;
    const grows = recent.every(({ size }, k) => k === 0 || size > 1.0005 * recent[k - 1].size);
    return recent.length >= 12 && grows && recent[11].length < recent[0].length;
  }

  private failure(): Failure {
    const { obstacle } = this;
    const size = maxNorm(this.state.subarray(0, this.problem.size));
    if (this.isBlowingUp() || size > 1e100) {
      return {
        code: "blow-up",
        reason: `the solution blows up; |y| has reached ${size.toExponential(1)}`,
      };
    }
    if (obstacle)
      return { code: "non-finite", reason: obstacle.message.replace(/\.$/, ""), cause: obstacle };
    const reason =
      "no step is short enough. The solution may end here, or the equation may be ill posed";
    return { code: "no-convergence", reason };
  }
}
