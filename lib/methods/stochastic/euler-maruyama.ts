import { checkOptions } from "../../base/checks.js";
import { allocate } from "../../base/limits.js";
import { withProgress } from "../../base/progress.js";
import { uniformMesh } from "../../numerics/mesh.js";
import { wienerPath } from "../../numerics/wiener.js";
import { flatFunction, writeState } from "../../problems/flat.js";
import { isStochastic, type StochasticProblem } from "../../problems/stochastic.js";
import { gridApproximation, nonFiniteSolution } from "../../solutions/approximation.js";
import { makeMethod, type Method } from "../../solutions/method.js";
import { checkSteps } from "../options/mesh.js";
import { powerHistory } from "./power-history.js";

/** The settings of `eulerMaruyama`. */
export interface EulerMaruyamaOptions {
  /** The number of equal steps. */
  steps: number;
  /** Chooses the Wiener path: an integer from 0 (the default) to 2³² − 1. With one seed, doubling `steps` refines the same path. */
  seed?: number;
  /**
   * How the past is summed: by a recurrence on a sum of "exponentials" that equals the weight to rounding (the default),
   * or "direct", from the weight's own values. A negative singularity is always summed directly.
   */
  history?: "exponentials" | "direct";
}

const name = "eulerMaruyama";

/**
 * One path of a stochastic Volterra equation, by the explicit left-point rule, at a cost of O(steps · log steps).
 * Its strong order is min(1 − γ, 1/2 − σ), at most 1/2, for singularities γ in the drift and σ in the noise.
 * Between the nodes the path is joined by straight lines.
 *
 * After Haddam, Najafi and Sohrabi (2025).
 *
 * @example solve(roughProcess, eulerMaruyama({ steps: 1024, seed: 7 })).at(1)
 */
export function eulerMaruyama(options: EulerMaruyamaOptions): Method {
  const check = checkOptions(name, options, ["steps", "seed", "history"]);
  const steps = checkSteps(check, options.steps);
  const seed = check.integer("seed", options.seed ?? 0, { min: 0, max: 2 ** 32 - 1 });
  const ways = ["exponentials", "direct"] as const;
  const way = check.choice("history", options.history ?? "exponentials", ways);

  return makeMethod<StochasticProblem>({
    name,
    options,
    order: ({ drift, noise }) =>
      Math.min(0.5, 1 - (drift?.singularity ?? 0), 0.5 - noise.singularity),
    obstacle: (problem) => (isStochastic(problem) ? undefined : "it needs a stochastic equation"),
    run(problem) {
      const { size, interval, drift, noise } = problem;
      const length = interval[1] - interval[0];
      const h = length / steps;
      const y = allocate(steps + 1, size);
      const mesh = uniformMesh(interval, steps);
      const w = wienerPath(seed, steps, length, size);
      const terms = [noise, ...(drift ? [drift] : [])].map((term, q) => ({
        integrand: flatFunction(problem, term.of),
        history: powerHistory(way, { singularity: term.singularity, h, steps, size }),
        increment: q === 0 ? (k: number) => w[k + size] - w[k] : () => h,
      }));

      writeState(problem.initial, y);
      const state = y.slice(0, size);
      const value = new Float64Array(size);
      withProgress(name, (report) => {
        for (let n = 0; n < steps; n++) {
          if (n % 1024 === 0) report(n / steps);
          const next = (n + 1) * size;
          for (let i = 0; i < size; i++) y[next + i] = y[i];
          for (const { integrand, history, increment } of terms) {
            integrand(mesh[n], state, value);
            for (let i = 0; i < size; i++) value[i] *= increment(n * size + i);
            history.push(value);
            history.addTo(y, next);
          }
          for (let i = 0; i < size; i++) {
            state[i] = y[next + i];
            if (!Number.isFinite(state[i])) throw nonFiniteSolution(mesh[n + 1], state[i]);
          }
        }
      });
      // A path has no derivative.
      return { mesh, evaluate: gridApproximation(mesh, y, 1).evaluate };
    },
  });
}
