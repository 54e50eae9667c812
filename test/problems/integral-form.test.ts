import { expect, test } from "vitest";
import {
  errorNorm,
  fractional,
  gamma,
  integroDifferential,
  multiTerm,
  productIntegration,
  secondOrder,
  solve,
  trapezoid,
  volterra,
} from "../../lib/index.js";

const method = productIntegration({ points: 4, steps: 200 });

test("a multi-term equation of order 3 keeps its initial data through the integral form", () => {
  // y = 1 + t + t² + t⁶, whose Caputo derivative of order 3/2 has no term from 1 + t.
  const rough = (t) => (2 * Math.sqrt(t)) / gamma(1.5) + (720 * t ** 4.5) / gamma(5.5);
  const problem = multiTerm({
    interval: [0, 1],
    order: 3,
    lowerOrders: [1, 1.5],
    initial: 1,
    initialDerivatives: [1, 2],
    rhs: (t, _y, dy, d) => 120 * t ** 3 + (rough(t) - d) + (1 + 2 * t + 6 * t ** 5 - dy),
  });
  expect(errorNorm(solve(problem, method), (t) => 1 + t + t * t + t ** 6)).toBeLessThan(1e-8);
});

test("a kernel may depend on y′, on an interval that does not start at 0", () => {
  const problem = secondOrder({
    interval: [1, 2],
    initial: Math.sin(1),
    initialDerivatives: [Math.cos(1)],
    rhs: () => -Math.sin(1),
    memory: { kernel: (_t, _s, _y, dy) => -dy },
  });
  expect(errorNorm(solve(problem, method), Math.sin)).toBeLessThan(1e-9);
});

test("the three ways to give a kernel agree", () => {
  const values = [
    { kernel: (t, s, y) => y.map((v) => Math.exp(s - t) * v) },
    { convolution: (lag) => Math.exp(-lag), of: (_s, y) => y },
    { convolution: (lag) => Math.exp(-lag) },
    {
      linear: (t, s) => [
        [Math.exp(s - t), 0],
        [0, Math.exp(s - t)],
      ],
    },
  ].map((memory) =>
    solve(volterra({ interval: [0, 2], forcing: () => [1, 2], memory }), method).at(2),
  );
  for (const [u, v] of values) expect(Math.hypot(u - 3, v - 6)).toBeLessThan(1e-8);
});

test("several memory terms are added", () => {
  const memory = [{ of: (_s, y) => -3 * y }, { singularity: 0, linear: () => 2 }];
  const problem = integroDifferential({
    interval: [0, 1],
    order: 1,
    initial: 1,
    rhs: () => 0,
    memory,
  });
  expect(errorNorm(solve(problem, method), Math.cos)).toBeLessThan(1e-9);
});

test("a Jacobian and a bandwidth change the work but not the result", () => {
  const rhs = (_t, y) => y.map((v, i) => (y[i - 1] ?? 0) - v ** 3 + 2 * (y[i + 1] ?? 0));
  const base = { interval: [0, 0.5], order: 0.7, initial: Array(12).fill(1), rhs };
  const band = (_t, y) => y.map((v) => [1, -3 * v * v, 2]);
  const dense = (t, y) => band(t, y).map((row, i) => y.map((_, j) => row[j - i + 1] ?? 0));
  const [plain, ...others] = [
    {},
    { bandwidth: 1 },
    { jacobian: dense },
    { bandwidth: 1, jacobian: band },
  ].map((extra) => solve(fractional({ ...base, ...extra }), trapezoid({ steps: 20 })));
  for (const y of others) {
    expect(errorNorm(y, plain.at)).toBeLessThan(1e-13);
    expect(y.stats.evaluations).toBeLessThan(0.6 * plain.stats.evaluations);
  }
});

test("evaluations counts the calls of the user's functions in that solve alone", () => {
  let calls = 0;
  const problem = fractional({
    interval: [0, 1],
    order: 0.5,
    initial: 1,
    rhs: (_t, y) => (calls++, -y),
  });
  solve(problem, trapezoid({ steps: 5 }));
  calls = 0;
  expect(solve(problem, trapezoid({ steps: 9 })).stats.evaluations).toBe(calls);
});
