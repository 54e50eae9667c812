import { isDifferential } from "../problems/differential.js";
import { isIntegral } from "../problems/integral.js";
import type { MemoryTerm } from "../problems/memory.js";
import type { Problem } from "../problems/problem.js";

// Each function gives the reason why a problem lacks some structure, or undefined if it has it. Chain them with `??`.

/** The memory terms of a differential or integral equation. */
export function memoryOf(problem: Problem): readonly MemoryTerm[] {
  return isDifferential(problem) || isIntegral(problem) ? problem.memory : [];
}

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
