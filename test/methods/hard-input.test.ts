import { expect, test } from "vitest";
import * as lab from "../../lib/index.js";
import { catalogue } from "../../lib/methods/catalogue.js";
import { nodalError } from "../support/errors.js";
import { failure, optionsOf } from "../support/failure.js";
import { circuit, smoothCubic } from "../support/problems.js";

const { solve } = lab;
const interval = [0, 1];
const relaxation = (initial, order = 0.5) =>
  lab.fractional({ interval, order, initial, rhs: (_t, y) => y });
const withMemory = (initial) =>
  lab.secondOrder({
    interval,
    initial,
    initialDerivatives: [initial],
    rhs: (_t, y) => y,
    memory: { kernel: (_t, _s, y) => y },
  });
const heat = lab.spaceTime({ interval, domain: [0, Math.PI], order: 0.5, initial: Math.sin });
const ones = (size) => new Array(size).fill(1);

const third = lab.thirdKind({
  interval,
  power: 0.5,
  initial: 0,
  forcing: (t) => t,
  memory: { linear: () => -1 },
});

const named = catalogue.map((entry) => [entry.method.name, entry]);
const taking = (field) => named.filter(([, { vary }]) => optionsOf(vary).includes(field));

/** Each of the methods that takes one of the problems, with the first that it takes. */
function paired(methods, problems) {
  return methods.flatMap(([name, entry]) => {
    const problem = problems.find((each) => !entry.method.obstacle(each));
    return problem ? [[name, entry, problem]] : [];
  });
}

test.each(paired(taking("steps"), [withMemory(1), relaxation(1), third]))(
  "%s refuses a march of quadratic cost that could not finish",
  (_, { vary }, problem) => {
    expect(failure(() => solve(problem, vary({ steps: 1.5e6 })))).toMatch(/^too-large/);
  },
);

const needNoMatrix = ["rectangle", "predictorCorrector", "adamsSimpson", "petrovGalerkin"];
const needMatrix = named.filter(([name]) => !needNoMatrix.includes(name));

test.each(paired(needMatrix, [withMemory(ones(1e4)), relaxation(ones(1e4))]))(
  "%s refuses a dense system of 10,000 unknowns",
  (_, { method }, problem) => {
    expect(failure(() => solve(problem, method))).toMatch(/^too-large/);
  },
);

test.each([
  ["an FFT history", relaxation(ones(1000)), lab.rectangle({ steps: 1e5 })],
  ["a space–time history", heat, lab.bSplineCollocation({ steps: 1e5, cells: 1000 })],
  [
    "an element's tables",
    relaxation(1),
    lab.piecewiseCollocation({ steps: 1, degree: 100, partitions: 1e4 }),
  ],
  ["collocation points", relaxation(1, 1), lab.steppedPseudospectral({ steps: 1e6, degree: 100 })],
  ["a spline's pieces", relaxation(1, 1), lab.splineCollocation({ steps: 3e6 })],
  ["a Galerkin memory", withMemory(ones(1e5)), lab.petrovGalerkin({ steps: 500, saveAt: [1] })],
])(
  "too much storage for %s is refused, although each size is within its limit",
  (_, problem, method) => {
    expect(failure(() => solve(problem, method))).toMatch(/^too-large: .*Use /);
  },
);

test.each(["guess", "start"].flatMap((field) => taking(field).map((pair) => [field, ...pair])))(
  "a bad result from the %s of %s is shown with its call",
  (field, name, { vary }) => {
    const run = (value) =>
      failure(() => solve(smoothCubic.problem, vary({ [field]: () => value })));
    const call = `${name}: ${field}\\(.*\\) returned`;
    for (const value of [undefined, null, "1", [1, 2], {}])
      expect(run(value)).toMatch(new RegExp(`^bad-return: ${call}`));
    expect(run(NaN)).toMatch(new RegExp(`^non-finite: ${call} NaN`));
  },
);

test.each(taking("start"))(
  "the start of %s gives y alone, also beside a memory term",
  (_, { vary }) => {
    const { problem, exact } = circuit;
    const method = vary({ start: exact });
    expect(solve(problem, method).at(1 / 200)).toBe(exact(1 / 200));
    expect(nodalError(problem, method, exact)).toBeLessThan(1e-6);
  },
);

test("until must answer true or false", () => {
  for (const value of [undefined, 0.5, "no"]) {
    const method = lab.piecewiseCollocation({ steps: 2, degree: 2, until: () => value });
    expect(failure(() => solve(relaxation(1), method))).toMatch(
      /^bad-return: .*until.*true or false/,
    );
  }
});

test("onStep may return anything and change what it is given, without effect", () => {
  const run = (onStep) => solve(withMemory([1, 2]), lab.petrovGalerkin({ steps: 3, onStep })).at(1);
  expect(run((_t, y, dy) => [y.fill(NaN), dy.fill(NaN)])).toEqual(run(undefined));
});

test("a method built on one that stops early ends there too", () => {
  const early = (steps) => lab.piecewiseCollocation({ steps, degree: 2, until: (t) => t > 0.3 });
  const y = solve(relaxation(1), lab.richardson({ steps: 2, method: early }));
  const u = solve(heat, lab.methodOfLines({ cells: 4, time: early(2) }));
  expect(y.mesh).toEqual([0, 0.5]);
  expect(solve(relaxation(1), lab.richardson({ steps: 4, method: early })).mesh).toEqual([
    0, 0.25, 0.375,
  ]);
  expect(failure(() => u.at(1, 0.9))).toMatch(/^outside-interval/);
});

test("richardson keeps the derivatives of a space–time solution", () => {
  const method = (steps) => lab.bSplineCollocation({ steps, cells: 64 });
  const u = solve(heat, lab.richardson({ steps: 100, method }));
  expect(u.derivative(1, 1)).toBeCloseTo(Math.cos(1) * lab.mittagLeffler(-1, 0.5), 3);
});
