import { describe, expect, test } from "vitest";
import * as lab from "../../lib/index.js";
import { catalogue } from "../../lib/methods/catalogue.js";
import { failure, optionsOf } from "../support/failure.js";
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

/** The catalogue's settings cost these methods most of this file's time, and fewer steps still meet its bounds. */
const fewerSteps = {
  rectangle: 1000,
  frozenKernel: 400,

  thirdKindEuler: 200,
  bSplineCollocation: 1000,
};

describe.each(catalogue.map((entry) => [entry.method.name, entry]))(
  "%s",
  (name, { method: listed, vary }) => {
    const method = name in fewerSteps ? vary({ steps: fewerSteps[name] }) : listed;

    test("is exported under its name, and is immutable", () => {
      expect(lab[name]).toBeTypeOf("function");
      expect(Object.isFrozen(method)).toBe(true);
    });

    test("names a misspelt option", () => {
      expect(failure(() => vary({ stepz: 3 }))).toMatch(
        new RegExp(`^unknown-option: ${name}: .*"stepz"`),
      );
    });

    test("asks for its settings if they are missing", () => {
      for (const argument of [undefined, null, 100, [], {}])
        expect(failure(() => lab[name](argument))).toMatch(`invalid-argument: ${name}: `);
    });

    test("names each option that has a bad value", () => {
      for (const field of optionsOf(vary)) {
        const alone = field === "mesh" ? { steps: undefined, grading: undefined } : {};
        for (const value of [NaN, -Infinity, "ten", {}, [NaN], true]) {
          expect(
            failure(() => vary({ ...alone, [field]: value })),
            `${field}: ${value}`,
          ).toMatch(new RegExp(`^invalid-argument: ${name}: .*${field}`));
        }
      }
    });

    test("refuses a count that is negative, fractional or past its limit, at once", () => {
      const counts = /^(steps|cells|partitions|iterations|smooth(ness|ing))$|degree$|points$/i;
      for (const field of optionsOf(vary).filter((key) => counts.test(key))) {
        for (const value of [-1, 2.5, 1e12]) {
          const code = value > 10 ? "(too-large|invalid-argument)" : "invalid-argument";
          expect(failure(() => vary({ [field]: value }))).toMatch(
            new RegExp(`^${code}: ${name}: ${field} `),
          );
        }
      }
    });

    test.each(Object.entries(examples))(
      "solves %s, or says why not and names methods that do",
      (title, { problem, exact }) => {
        const obstacle = method.obstacle(problem);
        if (obstacle !== undefined) {
          const message = failure(() => solve(problem, method));
          expect(message).toMatch(/^not-applicable/);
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
        lab.thirdKind({
          interval: [0, 1],
          power: 0.5,
          initial: 0,
          forcing: (t) => spoil(t, t),
          memory: { linear: () => -1 },
        }),
        lab.stochasticVolterra({ interval: [0, 1], initial: 1, noise: { of: spoil } }),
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
        expect(failure(() => solve(problem, method))).toMatch(/^(non-finite|not-applicable):/);
      }
    });
  },
);
