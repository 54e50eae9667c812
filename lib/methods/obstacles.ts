import { isDifferential } from "../problems/differential.js";
import { isIntegral } from "../problems/integral.js";
import type { Problem } from "../problems/problem.js";
import { isSpaceTime } from "../problems/space-time.js";
import { memoryOf } from "../problems/structure.js";

// Each function gives the reason why a problem lacks some structure, or undefined if it has it. Chain them with `??`.

/** Needs an integral form of the second kind, as every differential problem has. */
export function needsSecondKind(problem: Problem): string | undefined {
  if (isDifferential(problem) || problem.kind === "second-kind") return undefined;
  return "it needs a differential equation or a Volterra equation of the second kind";
}

/** Needs every weight to be a power of the lag. */
export function needsPowerWeights(problem: Problem): string | undefined {
  if (!memoryOf(problem).some((term) => term.logarithmic)) return undefined;
  return "it has no rule for a logarithmic weight";
}

/** Needs an integral form with no singular weight: integer orders, and exponents 0, −1, −2, …. */
export function needsSmoothWeights(problem: Problem): string | undefined {
  const orders = isDifferential(problem) ? [...problem.orders, ...problem.lowerOrders] : [];
  if (!orders.every(Number.isInteger)) return "it needs derivatives of integer order";
  const smooth = memoryOf(problem).every((m) => Number.isInteger(m.singularity) && !m.logarithmic);
  return smooth ? undefined : "it needs a kernel without a singularity";
}

/** Needs D^α y = f(t, y), with no other derivative and no memory term, and with orders up to `maxOrder`. */
export function needsCaputo(problem: Problem, maxOrder = Infinity): string | undefined {
  if (!isDifferential(problem) || problem.lowerOrders.length + problem.memory.length > 0) {
    return "it needs a Caputo equation D^α y = f(t, y)";
  }
  return problem.orders.every((order) => order <= maxOrder)
    ? undefined
    : `it needs orders of at most ${maxOrder}`;
}

/** Needs the second kind, with weights that are powers of the lag. */
export function needsAbelForm(problem: Problem): string | undefined {
  return needsSecondKind(problem) ?? needsPowerWeights(problem);
}

/** Needs the second kind, with no singular weight. */
export function needsSmoothForm(problem: Problem): string | undefined {
  return needsSecondKind(problem) ?? needsSmoothWeights(problem);
}

/** Needs an equation in time, of any kind, whose weights are powers of the lag. */
export function needsPowerForm(problem: Problem): string | undefined {
  if (isDifferential(problem) || isIntegral(problem)) return needsPowerWeights(problem);
  return "it needs a differential or integral equation in time alone";
}

/** Needs y″ = rhs(t, y, y′) + memory terms, with weights that are powers of the lag. */
export function needsSecondOrder(problem: Problem): string | undefined {
  if (!isDifferential(problem) || problem.orders.some((order) => order !== 2)) {
    return "it needs a differential equation of order 2";
  }
  const { lowerOrders } = problem;
  const plain = lowerOrders.length === 0 || (lowerOrders.length === 1 && lowerOrders[0] === 1);
  return plain ? needsPowerWeights(problem) : "it takes no lower derivative but y′";
}

/** Needs an equation in space and time. */
export function needsSpaceTime(problem: Problem): string | undefined {
  return isSpaceTime(problem) ? undefined : "it needs a space–time equation";
}
