import { describe, expect, test } from "vitest";
import * as lab from "../../lib/index.js";
import { catalogue } from "../../lib/methods/catalogue.js";
import {
  caputoSystem,
  circuit,
  diethelm,
  smoothAbel,
  smoothCubic,
  smoothLinear,
} from "../support/problems.js";

const { errorNorm, fractional, solve } = lab;

const examples = {
  "a smooth linear equation": smoothLinear,
  "a smooth cubic equation": smoothCubic,
  "an Abel equation on [2, 3]": smoothAbel(0.5),
  "Diethelm's Caputo problem": diethelm(0.5),
  "a Caputo system on [1, 2]": caputoSystem([0.5, 0.75]),
  "an integro-differential equation": circuit,
  "an oscillator": {
    problem: lab.secondOrder({
      interval: [1, 2],
      initial: Math.sin(1),
      initialDerivatives: [Math.cos(1)],
      rhs: (_t, y) => -y,
    }),
    exact: Math.sin,
  },
  "a third-kind equation": {
    problem: lab.thirdKind({
      interval: [0, 1],
      power: 0.5,
      initial: 0,
      forcing: (t) => t ** 2.5 + t ** 3 / 3,
      memory: { linear: () => -1 },
    }),
    exact: (t) => t * t,
  },
  "heat flow with memory": {
    problem: lab.spaceTime({
      domain: [0, Math.PI],
      interval: [0, 1],
      diffusion: 0,
      memory: { singularity: 0.5 },
      initial: Math.sin,
    }),
    exact: (x, t) => Math.sin(x) * lab.mittagLeffler(-Math.sqrt(Math.PI) * t ** 1.5, 1.5),
  },
};

/** Pairs in which the solution's t^½ start lies outside the method's space, with the accuracy that is left. */
const limited = { "reproducingKernel, Diethelm's Caputo problem": 5e-2 };

/** These magnify errors ten thousand times or more, so a low-order method is held to its order instead. */
const amplifying = [smoothLinear.problem, smoothCubic.problem];

function codeOf(action) {
  try {
    action();
  } catch (error) {
    expect(error).toBeInstanceOf(lab.VolterraError);
    return [error.code, error.message];
  }
  return ["no error", ""];
}

test("every exported method is in the catalogue", () => {
  const functions = Object.entries(lab).filter(([, value]) => typeof value === "function");
  const methods = functions
    .filter(([, factory]) => /\bmakeMethod\b/.test(String(factory)))
    .map(([name]) => name);
  const listed = new Set([
    ...catalogue.map(({ method }) => method.name),
    "automatic",
    "defineMethod",
  ]);
  expect(methods.length).toBeGreaterThan(10);
  expect(methods.filter((name) => !listed.has(name))).toEqual([]);
});

describe.each(catalogue.map((entry) => [entry.method.name, entry]))(
  "%s",
  (name, { method, vary }) => {
    test("is exported under its name, and is immutable", () => {
      expect(lab[name]).toBeTypeOf("function");
      expect(Object.isFrozen(method)).toBe(true);
    });

    test("names a misspelt option", () => {
      expect(codeOf(() => vary({ stepz: 3 }))).toEqual([
        "unknown-option",
        expect.stringMatching(`^${name}: .*"stepz"`),
      ]);
    });

    test("names an option with a bad value", () => {
      for (const field of Object.keys(method.options)) {
        for (const value of [NaN, "ten", {}]) {
          expect(codeOf(() => vary({ [field]: value }))).toEqual([
            "invalid-argument",
            expect.stringMatching(`^${name}: .*${field}`),
          ]);
        }
      }
    });

    test("refuses a size that is negative, fractional or past its limit, at once", () => {
      for (const field of ["steps", "degree", "cells"].filter((key) => key in method.options)) {
        for (const value of [-1, 2.5])
          expect(codeOf(() => vary({ [field]: value }))[0]).toBe("invalid-argument");
        expect(codeOf(() => vary({ [field]: 1e12 }))).toEqual([
          expect.stringMatching(/too-large|invalid-argument/),
          expect.stringContaining(field),
        ]);
      }
    });

    test.each(Object.entries(examples))(
      "solves %s, or says why not and names methods that do",
      (title, { problem, exact }) => {
        const obstacle = method.obstacle(problem);
        if (obstacle !== undefined) {
          const [code, message] = codeOf(() => solve(problem, method));
          expect(code).toBe("not-applicable");
          expect(message).toContain(obstacle);
          expect(message).toMatch(/These can: \w+/);
          return;
        }
        const [a, b] = problem.interval;
        const at = [0.3183, 0.7071, 1].map((share) => a + share * (b - a));
        const size = Math.max(1, ...[exact(b, b)].flat().map(Math.abs));
        const y = solve(problem, method);
        const error = errorNorm(y, exact, { at }) / size;
        if (error > 1e-2 && amplifying.includes(problem)) {
          const finer = solve(problem, vary({ steps: 2 * method.options.steps }));
          const order = Math.log2(error / (errorNorm(finer, exact, { at }) / size));
          expect(order).toBeGreaterThan((method.order(problem) ?? 2) - 0.3);
        } else expect(error).toBeLessThan(limited[`${name}, ${title}`] ?? 1e-2);
        expect(y.stats.evaluations).toBeGreaterThan(0);
      },
    );

    test("passes on a function's NaN as an error", () => {
      const spoil = (t, value) => (t > 0.4 ? NaN : value);
      const spoiled = [
        fractional({ interval: [0, 1], order: 0.5, initial: 1, rhs: (t, y) => spoil(t, -y) }),
        lab.volterra({
          interval: [0, 1],
          forcing: (t) => spoil(t, 1),
          memory: { linear: () => -1 },
        }),
        lab.secondOrder({
          interval: [0, 1],
          initial: 1,
          initialDerivatives: [0],
          rhs: (t, y) => spoil(t, -y),
        }),
        lab.spaceTime({
          domain: [0, 1],
          interval: [0, 1],
          initial: () => 0,
          forcing: (_x, t) => spoil(t, 1),
        }),
      ];
      for (const problem of spoiled) {
        expect(codeOf(() => solve(problem, method))[0]).toMatch(/^(non-finite|not-applicable)$/);
      }
    });
  },
);
