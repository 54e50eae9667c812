import { checkOptions } from "../base/checks.js";
import { adaptiveIntegral } from "../numerics/quadrature/adaptive-quadrature.js";
import { interpolate } from "../numerics/approximation/lagrange.js";
import { gamma } from "../numerics/special/classical.js";
import { indices, maxNorm } from "../numerics/vectors.js";
import { isDifferential } from "../problems/differential.js";
import { integralForm } from "../problems/integral-form.js";
import { components, checkProblem, type Problem, type TimeProblem } from "../problems/problem.js";
import { isSpaceTime, type SpaceTimeProblem } from "../problems/space-time.js";
import { derivativesOf } from "./derivatives.js";
import { addIntegrals, checkedValues, type Path, pathOf } from "./known-path.js";
import { errorsAt, type Exact, type ExactField } from "./norms.js";

/** Where and how a claimed solution is checked. */
export interface ResidualOptions {
  /** The times to check. Default: three, spread unevenly over the interval. */
  at?: readonly number[];
  /** The claimed solution's derivatives of the problem's `lowerOrders`; for `secondOrder`, [y′]. By default they are computed from its values. */
  exactDerivatives?: readonly Exact[];
}

/**
 * How far a claimed solution is from satisfying its equation and initial values: the largest residual of the
 * integral form, by adaptive quadrature, divided by 1 + |y|. A true solution gives about 1e-13 or less; 1e-11 if
 * the equation has lower derivatives, and they are computed from its values.
 */
export function residual(problem: TimeProblem, exact: Exact, options?: ResidualOptions): number;
/** How far a claimed solution is from satisfying a space–time equation and its initial and boundary values. A true one gives about 1e-9 or less. */
export function residual(
  problem: SpaceTimeProblem,
  exact: ExactField,
  options?: Pick<ResidualOptions, "at">,
): number;
export function residual(
  problem: Problem,
  exact: Exact | ExactField,
  options: ResidualOptions = {},
): number {
  const check = checkOptions("residual", options, ["at", "exactDerivatives"]);
  checkProblem(check, problem);
  check.callable("exact", exact, "(t)");
  const [a, b] = problem.interval;
  const spread = [0.31, 0.67].map((share) => a + share * (b - a));
  const times = check.numbers("at", options.at ?? [...spread, b], { min: a, max: b });
  if (times.length === 0) check.fail("at", times, "at least one time");
  if (isSpaceTime(problem))
    return maxNorm(times.map((t) => fieldResidual(problem, exact as ExactField, t)));

  const lowerOrders = isDifferential(problem) ? problem.lowerOrders : [];
  const { exactDerivatives = lowerDerivatives(problem, exact as Exact) } = options;
  if (
    !Array.isArray(exactDerivatives) ||
    exactDerivatives.length !== lowerOrders.length ||
    exactDerivatives.some((f) => typeof f !== "function")
  ) {
    const wanted = `one function for each of the lower orders [${lowerOrders.join(", ")}]`;
    check.fail("exactDerivatives", exactDerivatives, wanted);
  }
  const residualAt = formResidual(problem, [exact as Exact, ...exactDerivatives]);
  return maxNorm(times.map(residualAt));
}

function lowerDerivatives(problem: Problem, exact: Exact): Exact[] {
  if (!isDifferential(problem) || problem.lowerOrders.length === 0) return [];
  const values = checkedValues(exact, problem.size);
  const derivative = derivativesOf("residual", values, problem.orders, problem);
  return problem.lowerOrders.map((order) => derivative(order));
}

function formResidual(problem: Problem, blocks: Exact[]): (t: number) => number {
  const form = integralForm(problem);
  const [start] = form.interval;
  const given = pathOf(blocks, problem.size);
  // A differential problem's memory terms fill the last block of its state, which the first term then integrates.
  const inner = isDifferential(problem) ? form.terms.slice(1) : [];
  const outer = form.terms.filter((term) => !inner.includes(term));
  const path: Path = (s, z) => {
    given(s, z.fill(0));
    if (inner.length > 0) addIntegrals(inner, start, s, given, z);
  };
  return (t) => {
    for (const f of blocks) errorsAt(t, new Float64Array(problem.size), f(t));
    const [z, integrals, forcing] = indices(3).map(() => new Float64Array(form.size));
    given(t, z);
    addIntegrals(outer, start, t, path, integrals);
    form.outer?.(t, z, integrals.slice(), integrals);
    form.forcing(t, forcing);
    const leading = form.leading?.(t) ?? 1;
    const scale = 1 + maxNorm(components(blocks[0](t)));
    const checked = indices(blocks.length * problem.size);
    return maxNorm(checked.map((i) => leading * z[i] - forcing[i] - integrals[i])) / scale;
  };
}

function fieldResidual(problem: SpaceTimeProblem, u: ExactField, t: number): number {
  const { domain, interval, order, diffusion, memory, forcing, initial, boundary } = problem;
  const width = domain[1] - domain[0];
  const integral = (power: number, f: (s: number) => number): number => {
    const specification = {
      interval: [interval[0], t] as const,
      singularity: 1 - power,
      tolerance: 1e-10,
      acceptable: 1e-7,
    };
    return (
      adaptiveIntegral(specification, (s, out) => void (out[0] = f(s))).value[0] / gamma(power)
    );
  };
  const inside = [0.23, 0.58].map((share) => {
    const x = domain[0] + share * width;
    const stencil = indices(11).map((k) => x + ((k - 5) * width) / 100);
    const uxx = (s: number): number =>
      interpolate(
        stencil,
        Float64Array.from(stencil, (p) => u(p, s)),
        x,
        2,
      );
    const local = integral(order, (s) => diffusion * uxx(s) + forcing(x, s));
    const remembered = memory
      ? memory.coefficient *
        gamma(1 - memory.singularity) *
        integral(order + 1 - memory.singularity, uxx)
      : 0;
    return errorsAt(t, initial(x) + local + remembered, u(x, t), true)[0];
  });
  return maxNorm([...inside, ...domain.map((x) => errorsAt(t, boundary(x, t), u(x, t), true)[0])]);
}
