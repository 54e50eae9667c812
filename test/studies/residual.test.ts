import { expect, test } from "vitest";
import { firstKind, gamma, multiTerm, residual, secondOrder, spaceTime } from "../../lib/index.js";
import { caputoSystem, circuit, diethelm, smoothAbel, smoothLinear } from "../support/problems.js";

const oscillator = (initial, slope) =>
  secondOrder({
    interval: [0, 2],
    initial,
    initialDerivatives: [slope],
    rhs: (_t, y, dy) => -y + dy - 1,
    memory: { of: (_s, y) => y },
  });
const bagleyTorvik = (slope) =>
  multiTerm({
    interval: [0, 1],
    order: 2,
    lowerOrders: [1.5],
    initial: 1,
    initialDerivatives: [slope],
    rhs: (t, y, d) => 3.75 * Math.sqrt(t) + gamma(3.5) * t + 1 + t + t ** 2.5 - y - d,
  });
const singular = (t) => 1 + t + t ** 2.5;

const cases = Object.entries({
  "a Caputo equation": diethelm(0.5),
  "a system": caputoSystem([0.4, 1.6]),
  "a smooth kernel": smoothLinear,
  "an Abel equation": smoothAbel(0.5),
  "an integro-differential equation": circuit,
  "a second-order equation": { problem: oscillator(0, 1), exact: Math.sin },
  "a multi-term equation": { problem: bagleyTorvik(1), exact: singular },
  "an equation of the first kind": {
    problem: firstKind({
      interval: [0, 1],
      forcing: (t) => (Math.PI / 2) * t,
      initial: 0,
      memory: { singularity: 0.5, of: (_s, y) => y },
    }),
    exact: Math.sqrt,
  },
});

test.for(cases)(
  "the residual passes the solution of %s, and catches a small misprint",
  ([, { problem, exact }]) => {
    expect(residual(problem, exact)).toBeLessThan(problem.lowerOrders?.length ? 1e-11 : 1e-13);
    const slip = (t) => 1e-4 * (t - problem.interval[0]) ** 3;
    const misprinted = (t) =>
      problem.scalar ? exact(t) + slip(t) : exact(t).map((y) => y + slip(t));
    expect(residual(problem, misprinted)).toBeGreaterThan(1e-6);
  },
);

test("the residual catches a wrong initial value or slope", () => {
  expect(residual(oscillator(1e-3, 1), Math.sin)).toBeGreaterThan(1e-4);
  expect(residual(oscillator(0, 1.001), Math.sin)).toBeGreaterThan(1e-4);
  expect(residual(bagleyTorvik(1.001), singular)).toBeGreaterThan(1e-4);
});

test("derivatives that are given are checked too", () => {
  const check = (exactDerivatives) => residual(oscillator(0, 1), Math.sin, { exactDerivatives });
  expect(check([Math.cos])).toBeLessThan(1e-13);
  expect(check([(t) => -Math.cos(t)])).toBeGreaterThan(0.1);
  expect(() => check([Math.cos, Math.sin])).toThrow(
    "one function for each of the lower orders [1]",
  );
});

test("in space and time the residual checks the equation, the initial values and the boundary", () => {
  const u = (x, t) => Math.exp(-t) * Math.cos(x);
  const heat = (change) =>
    spaceTime({ domain: [0, 1], interval: [0, 1], initial: Math.cos, boundary: u, ...change });
  expect(residual(heat({}), u)).toBeLessThan(1e-9);
  for (const change of [{ diffusion: 1.01 }, { initial: () => 1 }, { boundary: () => 0 }]) {
    expect(residual(heat(change), u)).toBeGreaterThan(1e-3);
  }
});
