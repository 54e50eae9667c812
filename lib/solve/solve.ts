import { Checker } from "../base/checks.js";
import { VolterraError } from "../base/errors.js";
import { catalogue } from "../methods/catalogue.js";
import { evaluationCount, isProblem, type Problem, type State } from "../problems/problem.js";
import type { SpaceTimeProblem } from "../problems/space-time.js";
import { isMethod, type Method } from "../solutions/method.js";
import {
  makeSolution,
  makeSpaceTimeSolution,
  type Solution,
  type SpaceTimeSolution,
} from "../solutions/solution.js";

/** Solves a space–time problem with a method. The solution has `at(x, t)`. */
export function solve(problem: SpaceTimeProblem, method: Method): SpaceTimeSolution;
/** Solves a problem with a method. The solution has `at(t)` anywhere in the interval. */
export function solve<Y extends State>(problem: Problem<Y>, method: Method): Solution<Y>;
export function solve(problem: Problem, method: Method): Solution | SpaceTimeSolution {
  const check: Checker = new Checker("solve");
  if (!isProblem(problem))
    check.fail("problem", problem, "made by fractional, volterra or their kin");
  if (!isMethod(method))
    check.fail("method", method, "a method, such as trapezoid({ steps: 100 })");
  const obstacle = method.obstacle(problem);
  if (obstacle !== undefined) throw notApplicable(problem, method, obstacle);

  const [calls, start] = [evaluationCount(problem), performance.now()];
  const result = method.run(problem);
  const seconds = (performance.now() - start) / 1000;
  const work = { evaluations: evaluationCount(problem) - calls, seconds };
  return "grid" in result
    ? makeSpaceTimeSolution(problem as SpaceTimeProblem, method, result, work)
    : makeSolution(problem, method, result, work);
}

/** The names of the library's methods that can take a problem. */
export function applicableMethods(problem: Problem): string[] {
  const able = catalogue.filter(({ method }) => method.obstacle(problem) === undefined);
  return [...new Set(able.map(({ method }) => method.name))];
}

function notApplicable(problem: Problem, method: Method, obstacle: string): VolterraError {
  const others = applicableMethods(problem);
  const advice = others.length > 0 ? `These can: ${others.join(", ")}.` : "No other method can.";
  const message = `${method.name} cannot solve this ${problem.description}: ${obstacle}. ${advice}`;
  return new VolterraError("not-applicable", message);
}
