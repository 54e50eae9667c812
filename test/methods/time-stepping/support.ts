import { fractional, gamma, type Method, type Problem, solve } from "../../../lib/index.js";

/** The largest error over the nodes and components. */
export function nodalError(
  problem: Problem,
  method: Method,
  exact: (t: number) => number | number[],
): number {
  const y = solve(problem, method);
  const errors = y.mesh.flatMap((t) => {
    const expected = [exact(t)].flat();
    return [y.at(t)].flat().map((value, i) => Math.abs(value - expected[i]));
  });
  return errors.reduce((a, b) => Math.max(a, b));
}

/** The order seen between `steps` and twice as many. */
export function orderAt(steps: number, error: (steps: number) => number): number {
  return Math.log2(error(steps) / error(2 * steps));
}

/** A nonlinear system on [1, 2] with an order for each component, whose right-hand side is smooth along its solution. */
export function mixedOrders(a: number, b: number) {
  const exact = (t: number) => [1 + (t - 1) ** (4 + a), 2 - (t - 1) ** (4 + b)];
  const problem = fractional({
    interval: [1, 2],
    order: [a, b],
    initial: [1, 2],
    initialDerivatives: [[0, 0]],
    rhs: (t, [u, v]) => [
      (gamma(5 + a) / 24) * (t - 1) ** 4 + exact(t)[0] * exact(t)[1] - u * v,
      (-gamma(5 + b) / 24) * (t - 1) ** 4 + Math.sin(u) - Math.sin(exact(t)[0]),
    ],
  });
  return { problem, exact };
}

/** Diethelm's nonlinear problem. */
export function diethelm(a: number) {
  const root = (t: number) => 1.5 * t ** (a / 2) - t ** 4;
  const problem = fractional({
    interval: [0, 1],
    order: a,
    initial: 0,
    rhs: (t, y) =>
      (40320 * t ** (8 - a)) / gamma(9 - a) -
      ((3 * gamma(5 + a / 2)) / gamma(5 - a / 2)) * t ** (4 - a / 2) +
      2.25 * gamma(a + 1) +
      root(t) ** 3 -
      Math.abs(y) ** 1.5,
  });
  return { problem, exact: (t: number) => root(t) ** 2 };
}
