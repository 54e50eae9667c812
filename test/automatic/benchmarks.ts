import {
  fractional,
  gamma,
  integroDifferential,
  mittagLeffler,
  multiTerm,
  volterra,
} from "../../lib/index.js";
import { diethelm, smoothCubic, smoothLinear } from "../support/problems.js";

const { cos, exp, PI, sin, sqrt } = Math;

export const relaxation = {
  problem: fractional({ interval: [0, 5], order: 0.6, initial: 1, rhs: (_t, y) => -10 * y }),
  exact: (t) => mittagLeffler(-10 * t ** 0.6, 0.6),
};

export const brusselator = fractional({
  interval: [0, 220],
  order: [1.3, 0.8],
  initial: [1.2, 2.8],
  initialDerivatives: [[1, 0]],
  rhs: (_t, [x, y]) => [1 - 4 * x + x * x * y, 3 * x - x * x * y],
});

export const bagleyTorvik = (breakpoints = []) =>
  multiTerm({
    interval: [0, 30],
    breakpoints,
    order: 2,
    lowerOrders: [1.5],
    initial: 0,
    initialDerivatives: [0],
    rhs: (t, y, damping) => (t <= 1 ? 8 : 0) - y - damping,
  });

export const fiveTerms = (end: number) => ({
  problem: multiTerm({
    interval: [0, end],
    order: 3,
    lowerOrders: [2.5, 2, 1, 0.5],
    initial: 1,
    initialDerivatives: [1, -1],
    rhs: (t, y, d25, d2, d1, d05) => 6 * cos(t) - d25 - d2 - 4 * d1 - d05 - 4 * y,
  }),
  exact: (t) => sin(t) + cos(t),
});

const abel = (memory) => ({
  problem: volterra({ interval: [0, 1], forcing: (t) => sqrt(t) - (PI * t) / 2, memory }),
  exact: sqrt,
});

const abelDerivative = (memory) => ({
  problem: integroDifferential({
    interval: [0, 1],
    order: 1,
    initial: 0,
    rhs: (t) => 1.5 * sqrt(t) - (3 * PI * t * t) / 8,
    memory,
  }),
  exact: (t) => t ** 1.5,
});

/** Standard problems from other solvers' examples and bug reports, with their solutions. */
export const benchmarks = {
  "Diethelm's problem of order 0.3": diethelm(0.3),
  "Diethelm's problem of order 0.5": diethelm(0.5),
  "Diethelm's problem of order 0.9": diethelm(0.9),
  "fractional relaxation": relaxation,
  "an equation with five derivatives": fiveTerms(100),
  "a forcing with a kink": {
    problem: fractional({
      interval: [0, 2],
      order: 0.7,
      initial: 0,
      rhs: (t) => t ** 0.3 / gamma(1.3) - (2 * Math.max(t - 1, 0) ** 1.3) / gamma(2.3),
    }),
    exact: (t) => t - Math.max(t - 1, 0) ** 2,
  },
  "a smooth linear kernel": smoothLinear,
  "a smooth cubic kernel": smoothCubic,
  "an integro-differential equation": {
    problem: integroDifferential({
      interval: [0, 1],
      order: 1,
      initial: 1,
      rhs: (t, y) => 1 + 2 * t - y,
      memory: { kernel: (t, s, y) => t * (1 + 2 * t) * exp(s * (t - s)) * y },
    }),
    exact: (t) => exp(t * t),
  },
  "a circuit": {
    problem: integroDifferential({
      interval: [0, 5],
      order: 1,
      initial: 0,
      rhs: (_t, u) => 1 - 2 * u,
      memory: { of: (_s, u) => -5 * u },
    }),
    exact: (t) => 0.5 * exp(-t) * sin(2 * t),
  },
  "Abel's equation": abel({ singularity: 0.5, of: (_s, y) => y }),
  "Abel's equation as a convolution": abel({ singularity: 0.5, convolution: () => 1 }),
  "Abel's equation with a general kernel": abel({ singularity: 0.5, kernel: (_t, _s, y) => y }),
  "Abel's integral in a derivative": abelDerivative({ singularity: 0.5, of: (_s, y) => y }),
  "a general Abel kernel in a derivative": abelDerivative({
    singularity: 0.5,
    kernel: (_t, _s, y) => y,
  }),
  "an exponential convolution": {
    problem: volterra({
      interval: [0, 2],
      forcing: () => 1,
      memory: { convolution: (lag) => exp(-lag) },
    }),
    exact: (t) => 1 + t,
  },
};
