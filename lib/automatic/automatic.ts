import { type Checker, checkOptions } from "../base/checks.js";
import { limits } from "../base/limits.js";
import { withProgress } from "../base/progress.js";
import { isDifferential } from "../problems/differential.js";
import { isIntegral } from "../problems/integral.js";
import { evaluationCount, type Problem, type State } from "../problems/problem.js";
import { memoryOf } from "../problems/structure.js";
import type { Approximation } from "../solutions/approximation.js";
import { makeMethod, type Method } from "../solutions/method.js";
import { makeSolution, type Solution } from "../solutions/solution.js";
import { globalError } from "./control/global-error.js";
import { IncompleteSolutionError } from "./incomplete-solution.js";
import { type Failure, March, type Plan } from "./stepping/march.js";

/** The settings of the automatic solver. */
export interface AutomaticOptions {
  /** The error aimed at, as |error|/(1 + |y|) at every time. From 1e-14 to 0.1; default 1e-10. */
  tolerance?: number;
  /** The most steps to take. Default 200,000; or 5,000 with a `kernel` or `linear` term, whose cost is quadratic. */
  maxSteps?: number;
  /** Keeps the solution at these times only, so that storage does not grow with the number of steps. */
  saveAt?: readonly number[];
}

/** A solution by the automatic solver, which always has an error estimate. */
export interface AutomaticSolution<Y extends State = State> extends Solution<Y> {
  /** An estimate of the largest |error|/(1 + |y|); infinite if no digit is confirmed. Its first use costs a second solve. */
  readonly errorEstimate: number;
}

/**
 * The solver that chooses its own steps to meet a tolerance, as a method. `solve(problem, { tolerance })` is short for
 * `solve(problem, automatic({ tolerance }))`.
 */
export function automatic(options: AutomaticOptions = {}): Method {
  return automaticFor("automatic", options);
}

/** As `automatic`, with errors that name the function `owner`. */
export function automaticFor(owner: string, options: AutomaticOptions): Method {
  const check = checkOptions(owner, options, ["tolerance", "maxSteps", "saveAt"]);
  const { tolerance = 1e-10, maxSteps } = options;
  check.number("tolerance", tolerance, { min: 1e-14, max: 0.1 });
  if (maxSteps !== undefined) check.integer("maxSteps", maxSteps, { min: 1, limit: limits.steps });
  const saveAt = options.saveAt === undefined ? undefined : check.numbers("saveAt", options.saveAt);
  if (saveAt?.length === 0) check.fail("saveAt", saveAt, "an array of at least one time");
  const method: Method = makeMethod({
    name: "automatic",
    options: { tolerance, maxSteps, saveAt },
    obstacle,
    run: (problem) =>
      run(problem, method, planFor(check, problem, { tolerance, maxSteps, saveAt })),
  });
  return method;
}

function obstacle(problem: Problem): string | undefined {
  if (problem.kind === "first-kind")
    return "an equation of the first kind does not bound its errors";
  if (isDifferential(problem) || isIntegral(problem)) return undefined;
  return "it needs a deterministic equation in time alone";
}

function planFor(
  check: Checker,
  problem: Problem,
  { tolerance, maxSteps, saveAt }: AutomaticOptions & { tolerance: number },
): Plan {
  const quadratic = memoryOf(problem).some((term) => !term.of);
  // Enough for a power of t to be resolved on [t, 2t], so that steps can double from the start.
  const points = tolerance >= 1e-5 ? 10 : tolerance >= 1e-8 ? 12 : tolerance >= 1e-10 ? 14 : 16;
  return {
    tolerance,
    points,
    // The data are sampled at least every 1% of the interval, or 3% where samples are dear.
    leastSteps: (quadratic ? 50 : 160) / points,
    maxSteps: maxSteps ?? (quadratic ? 5000 : 200_000),
    saveAt: saveAt && check.times("saveAt", saveAt, problem.interval),
    bias: 0,
    probeReach: 1,
  };
}

function run(problem: Problem, method: Method, firstPlan: Plan): Approximation {
  const [calls, start] = [evaluationCount(problem), performance.now()];
  const { march, plan, failure } = withProgress("Solving", (report) =>
    marchAcross(problem, firstPlan, report),
  );
  const { record, steps, rejected, stages, unresolved } = march;
  const approximation: Approximation = {
    mesh: record.mesh,
    evaluate: (t, out) => record.evaluate(t, 0, out),
    derivative: (t, order, out) => record.evaluate(t, order, out),
    stats: { steps, rejected, iterations: stages.iterations },
    errorEstimate: () => globalError(problem, plan, { record, steps, unresolved }),
  };
  if (!failure) return approximation;
  const seconds = (performance.now() - start) / 1000;
  const work = { evaluations: evaluationCount(problem) - calls, seconds };
  const solution = makeSolution(problem, method, approximation, work);
  const { time } = record;
  const message = `The automatic solver stopped at t = ${Number(time.toPrecision(12))}: ${failure.reason}. The error's \`solution\` holds the solution so far.`;
  throw new IncompleteSolutionError(failure.code, message, {
    time,
    solution,
    cause: failure.cause,
  });
}

/** Runs a plan. A small problem that proves long and smooth is begun again with more points, which halves the work. */
function marchAcross(
  problem: Problem,
  plan: Plan,
  report: (fraction: number) => void,
  mayRestart = problem.size <= 4,
): { march: March; plan: Plan; failure?: Failure } {
  const march = new March(problem, plan);
  const failure = march.run((fraction) => {
    report(fraction);
    return !(mayRestart && march.isLong);
  });
  if (failure || march.record.time === problem.interval[1]) return { march, plan, failure };
  return marchAcross(problem, { ...plan, points: plan.points + 8 }, report, false);
}
