import { expect, test } from "vitest";
import {
  beta,
  gamma,
  mittagLeffler,
  muntzSpaceTime,
  type MuntzSpaceTimeOptions,
  solve,
  spaceTime,
  type SpaceTimeProblem,
  uniformMesh,
} from "../../../lib/index.js";
import { observedOrder } from "../../support/order.js";

function error(
  problem: SpaceTimeProblem,
  options: MuntzSpaceTimeOptions,
  exact: (x: number, t: number) => number,
) {
  const u = solve(problem, muntzSpaceTime(options));
  const at = (t: number) =>
    uniformMesh(problem.domain, 7).map((x) => Math.abs(u.at(x, t) - exact(x, t)));
  return Math.max(...uniformMesh(problem.interval, 9).flatMap(at));
}

const wave = spaceTime({
  domain: [0, Math.PI],
  interval: [0, 2],
  diffusion: 0,
  memory: { singularity: 0.5 },
  initial: Math.sin,
});
const waveExact = (x: number, t: number) =>
  Math.sin(x) * mittagLeffler(-Math.sqrt(Math.PI) * t ** 1.5, 1.5);

test("the error against a Mittag-Leffler solution falls exponentially", () => {
  const errors = [8, 14, 20].map((degree) => error(wave, { degree }, waveExact));
  expect(errors[1]).toBeLessThan(errors[0] / 1000);
  expect(errors[2]).toBeLessThan(errors[1] / 1000);
});

test("integration by parts limits the order to 3", () => {
  const slope = observedOrder([16, 32], (degree) =>
    error(wave, { degree, spaceDegree: 10, quadrature: "by-parts" }, waveExact),
  );
  expect(slope).toBeCloseTo(3, 0);
});

// u = (1 + (t − 1)^(2/3)) cos x on [−1, 2] × [1, 3].
const g = (t: number) => 1 + (t - 1) ** (2 / 3);
const exact = (x: number, t: number) => g(t) * Math.cos(x);
const general = spaceTime({
  domain: [-1, 2],
  interval: [1, 3],
  order: 2 / 3,
  diffusion: 0.5,
  memory: { singularity: 1 / 3, coefficient: 2 },
  initial: Math.cos,
  boundary: exact,
  forcing(x, t) {
    const integral = 1.5 * (t - 1) ** (2 / 3) + beta(2 / 3, 5 / 3) * (t - 1) ** (4 / 3);
    return (gamma(5 / 3) + 0.5 * g(t) + 2 * integral) * Math.cos(x);
  },
});

test("a Caputo order, forcing and moving boundary values are solved on any rectangle", () => {
  expect(error(general, { degree: 4, spaceDegree: 18 }, exact)).toBeLessThan(1e-11);
  const u = solve(general, muntzSpaceTime({ degree: 4, spaceDegree: 18 }));
  expect(u.derivative(0.5, 2)).toBeCloseTo(-2 * Math.sin(0.5), 10);
});

test("the inexact rules converge algebraically for any singularity", () => {
  const slope = (quadrature: "by-parts" | "substitution") =>
    observedOrder([12, 24], (degree) =>
      error(general, { degree, spaceDegree: 12, quadrature }, exact),
    );
  // Gauss–Legendre has order 2(1 + p) on the derivative's power s^p, p = −1/3.
  expect(Math.abs(slope("by-parts") - 4 / 3)).toBeLessThan(0.15);
  expect(slope("substitution")).toBeGreaterThan(3);
});

test("a square root in space is exact with that exponent", () => {
  const root = (x: number, t: number) => Math.sqrt(x) + t;
  const problem = spaceTime({
    domain: [0, 4],
    interval: [0, 1],
    initial: Math.sqrt,
    boundary: root,
    forcing: (x) => 1 + x ** -1.5 / 4,
  });
  expect(error(problem, { degree: 5, spaceExponent: 0.5 }, root)).toBeLessThan(1e-12);
});

test("a system past its conditioning is refused", () => {
  const backward = spaceTime({
    domain: [0, 1],
    interval: [0, 1],
    diffusion: 0,
    memory: { singularity: 0, coefficient: -200 },
    initial: (x) => x * (1 - x),
  });
  expect(() => solve(backward, muntzSpaceTime({ degree: 60, spaceDegree: 2 }))).toThrow(
    /condition number/,
  );
});
