import { beta, fractional, gamma, integroDifferential, volterra } from "../../lib/index.js";

// Each value is a problem with its exact solution. Integrals start at the interval's left end.

/** Diethelm's nonlinear Caputo problem. The solution behaves like t^α, but D^α y is smoother. */
export function diethelm(alpha: number) {
  const root = (t: number) => 1.5 * t ** (alpha / 2) - t ** 4;
  const first = 40320 / gamma(9 - alpha);
  const second = (3 * gamma(5 + alpha / 2)) / gamma(5 - alpha / 2);
  const constant = 2.25 * gamma(alpha + 1);
  const source = (t: number) =>
    first * t ** (8 - alpha) - second * t ** (4 - alpha / 2) + constant + root(t) ** 3;
  return {
    problem: fractional({
      interval: [0, 1],
      order: alpha,
      initial: 0,
      rhs: (t, y) => source(t) - Math.abs(y) ** 1.5,
    }),
    exact: (t: number) => root(t) ** 2,
  };
}

/** A linear equation with the smooth kernel ts, from Chebfun's examples. */
export const smoothLinear = {
  problem: volterra({
    interval: [0, Math.PI],
    forcing: (t) => t * t * Math.cos(t) + (1 - t) * Math.sin(t),
    memory: { linear: (t, s) => t * s },
  }),
  exact: Math.sin,
};

/** A cubic equation with a smooth kernel. */
export const smoothCubic = {
  problem: volterra({
    interval: [0, 1],
    forcing: (t) => Math.exp(t) + (t * (1 - Math.exp(3 * t))) / 3,
    memory: { kernel: (t, _s, y) => t * y ** 3 },
  }),
  exact: Math.exp,
};

/** A nonlinear Abel equation on [2, 3] whose solution is the smooth √(1 + x⁷), x = t − 2. */
export function smoothAbel(singularity: number) {
  const exact = (t: number) => Math.sqrt(1 + (t - 2) ** 7);
  const factors = { 0: beta(1 - singularity, 1), 7: beta(1 - singularity, 8) };
  const moment = (p: 0 | 7, t: number) => factors[p] * (t - 2) ** (p + 1 - singularity);
  return {
    problem: volterra({
      interval: [2, 3],
      forcing: (t) => exact(t) + (t / 8) * (moment(0, t) + moment(7, t)),
      memory: { singularity, kernel: (t, _s, y) => (-t / 8) * y * y },
    }),
    exact,
  };
}

/** A nonlinear Caputo system on [1, 2], with an order for each component and D^α y = (x⁴, x⁵), x = t − 1. */
export function caputoSystem(order: [number, number]) {
  const factors = order.map((alpha, i) => gamma(5 + i) / gamma(5 + i + alpha));
  const power = (i: number, t: number) => factors[i] * (t - 1) ** (4 + i + order[i]);
  const exact = (t: number) => [1 + power(0, t), 2 + power(1, t)];
  return {
    problem: fractional({
      interval: [1, 2],
      order,
      initial: [1, 2],
      initialDerivatives: [[0, 0]],
      rhs: (t, [u, v]) => {
        const [U, V] = exact(t);
        return [(t - 1) ** 4 + (U * V - u * v) / 2, (t - 1) ** 5 + Math.sin(u - U) - (v - V)];
      },
    }),
    exact,
  };
}

/** u′ + 2u + 5∫u = 1, an RLC circuit from Chebfun's examples, on a short interval. */
export const circuit = {
  problem: integroDifferential({
    interval: [0, 1],
    order: 1,
    initial: 0,
    rhs: (_t, u) => 1 - 2 * u,
    memory: { of: (_s, u) => -5 * u },
  }),
  exact: (t: number) => 0.5 * Math.exp(-t) * Math.sin(2 * t),
};
