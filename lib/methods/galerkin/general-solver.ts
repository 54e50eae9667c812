import { gaussLegendre } from "../../numerics/gauss.js";
import { Newton } from "../../numerics/newton.js";
import type { DifferentialProblem } from "../../problems/differential.js";
import { type FlatFunction, flatFunction } from "../../problems/flat.js";
import { MemoryProjection } from "./memory-projection.js";
import { gradedRule, type Projection, projection } from "./projection.js";
import { settle, type StepSolver } from "./step-solver.js";
import type { Step, TrialSpace } from "./trial-space.js";

/** What the steps of one degree share. */
interface Workspace {
  readonly space: TrialSpace;
  readonly project: Projection;
  readonly history: Float64Array;
  readonly guess: Float64Array;
  readonly correction: Float64Array;
  newton?: Newton;
}

/**
 * Solves F = Π(rhs + memory) for any second-order problem. Fixed-point iteration needs no Jacobian and
 * serves while it contracts fast. From the first step on which it does not, Newton's method takes over.
 */
export class GeneralSolver implements StepSolver {
  iterations = 0;
  private readonly rhs: FlatFunction;
  private readonly memory: readonly MemoryProjection[];
  private readonly singular: boolean;
  private workspace: Workspace | undefined;
  private stiff = false;

  /** @param pointsOf The size of the Gauss rules on a step. */
  constructor(
    private readonly problem: DifferentialProblem,
    private readonly pointsOf: (step: Step) => number,
  ) {
    this.rhs = flatFunction(problem, problem.rhs, problem.lowerOrders.length);
    this.memory = problem.memory.map((term) => new MemoryProjection(problem, term, pointsOf));
    this.singular = problem.memory.some((term) => !Number.isInteger(term.singularity));
  }

  solve(step: Step): void {
    const { rhs, memory } = this;
    const workspace = this.workspaceFor(step);
    const { history, guess, correction } = workspace;
    const project = this.startProjection(step) ?? workspace.project;
    history.fill(0);
    for (const term of memory) term.addHistory(step, history);

    const residual = (trial: Step, out: Float64Array): void => {
      for (let j = 0; j < out.length; j++) out[j] = history[j];
      project(rhs, trial, out);
      for (const term of memory) term.addCurrent(trial, out);
      for (let j = 0; j < out.length; j++) out[j] = trial.coefficients[j] - out[j];
    };
    const iterate = (out: Float64Array): void => {
      this.iterations++;
      residual(step, out);
    };
    guess.set(step.coefficients);
    this.stiff ||= !settle(step, iterate, correction, 0.5);
    if (this.stiff) {
      const newton = (workspace.newton ??= this.newtonFor(step));
      const before = newton.iterations;
      step.coefficients.set(guess);
      newton.solve(
        (coefficients, out) => residual({ ...step, coefficients }, out),
        step.coefficients,
        {
          time: step.start + step.length,
        },
      );
      this.iterations += newton.iterations - before;
    }
    for (const term of memory) term.record(step);
  }

  private workspaceFor(step: Step): Workspace {
    const { space, coefficients } = step;
    if (this.workspace?.space === space) return this.workspace;
    const project = projection(space, gaussLegendre(this.pointsOf(step)), this.problem.size);
    const [history, guess, correction] = [0, 1, 2].map(() => new Float64Array(coefficients.length));
    return (this.workspace = { space, project, history, guess, correction });
  }

  /** With a singular kernel the data are seldom smooth at the start, so steps near it get a graded rule. */
  private startProjection(step: Step): Projection | undefined {
    if (!this.singular) return undefined;
    const [a] = this.problem.interval;
    const gap = (step.start - a) / step.length;
    if (gap > 2.5) return undefined;
    // The first node must stay clear of a in floating point.
    const shortest = Math.max(1e-14, (1e-12 * Math.abs(a)) / step.length);
    const rule = gradedRule(this.pointsOf(step) + 4, gap, shortest);
    return projection(step.space, rule, this.problem.size);
  }

  private newtonFor({ space, coefficients }: Step): Newton {
    const { bandwidth } = this.problem;
    const reach = bandwidth === undefined ? undefined : (bandwidth + 1) * space.tests - 1;
    return new Newton(coefficients.length, reach);
  }
}
