import { type Checker, checkOptions } from "../../base/checks.js";
import { limits } from "../../base/limits.js";
import { integralForm } from "../../problems/integral-form.js";
import type { Problem } from "../../problems/problem.js";
import { strongestSingularity } from "../../problems/structure.js";
import { type Approximation, gridApproximation } from "../../solutions/approximation.js";
import { makeMethod, type Method } from "../../solutions/method.js";
import { needsPowerWeights, needsSecondKind } from "../obstacles.js";
import { checkMesh, meshKeys, type MeshOptions } from "../options/mesh.js";
import { marchPanels, type PanelScheme } from "./explicit-panels.js";

/** The settings of `adamsSimpson` and `thirdKindEuler`. */
export interface AdamsSimpsonOptions extends MeshOptions {
  /** The points of the Gauss rule for the kernel on a panel, which gets more to resolve a singular weight. Default 8. */
  quadraturePoints?: number;
}

const keys = [...meshKeys, "quadraturePoints"] as const;

/** Simpson's panels as far as they are known, then the parabola through the last three nodes, extrapolated. */
const simpsonPanels: PanelScheme = (n, addPanel) => {
  const end = n % 2 === 1 ? n - 1 : n - 2;
  for (let k = 2; k <= end; k += 2) addPanel(k - 2, k, k, 3);
  addPanel(end, n, n - 1, Math.min(n, 3));
};

const leftRectangles: PanelScheme = (n, addPanel) => {
  for (let k = 0; k < n; k++) addPanel(k, k + 1, k, 1);
};

/**
 * The explicit Adams–Simpson scheme (Liang, Yu, Li and Fan, 2026) for equations of the third kind; it also
 * takes second-kind and differential ones. Its quadrature has order min(4, 4 − singularity), which the
 * solution keeps on a mesh graded enough for its start; `grading` is 2.5 by default. Work grows as steps².
 *
 * Its `errorEstimate` is the distance to the solution on every other node: cautious when the scheme
 * converges, and large when it diverges, as it does in the end on an ill-posed equation.
 *
 * @example solve(thirdKind({ … }), adamsSimpson({ steps: 64 }))
 */
export function adamsSimpson(options: AdamsSimpsonOptions): Method {
  const check = checkOptions("adamsSimpson", options, keys);
  return makeMethod({
    name: "adamsSimpson",
    options,
    order: (problem) => 4 - Math.max(0, strongestSingularity(problem)),
    obstacle(problem) {
      if (problem.kind === "third-kind" || !needsSecondKind(problem)) {
        return needsPowerWeights(problem);
      }
      return "it needs a differential equation or a Volterra equation of the second or third kind";
    },
    run: runner(check, options, { scheme: simpsonPanels, grading: 2.5, degree: 3 }),
  });
}

/**
 * The explicit Euler scheme for equations of the third kind, of order 1: y keeps its left value on each
 * cell, and the kernel is integrated in full. The mesh is uniform by default.
 */
export function thirdKindEuler(options: AdamsSimpsonOptions): Method {
  const check = checkOptions("thirdKindEuler", options, keys);
  return makeMethod({
    name: "thirdKindEuler",
    options,
    order: 1,
    obstacle: (problem) =>
      problem.kind === "third-kind"
        ? needsPowerWeights(problem)
        : "it needs a Volterra equation of the third kind",
    run: runner(check, options, { scheme: leftRectangles, grading: 1, degree: 1 }),
  });
}

/** Checks the options, and returns the method's `run`. `degree` is that of the interpolant between nodes. */
function runner(
  check: Checker,
  options: AdamsSimpsonOptions,
  { scheme, grading, degree }: { scheme: PanelScheme; grading: number; degree: number },
): (problem: Problem) => Approximation {
  const meshOn = checkMesh(check, options, grading);
  const range = { min: 2, limit: limits.degree - 11 };
  const points = check.integer("quadraturePoints", options.quadraturePoints ?? 8, range);
  return (problem) => {
    const form = integralForm(problem);
    const mesh = meshOn(problem.interval);
    const z = marchPanels(form, mesh, scheme, points);
    const errorEstimate = (): number => {
      const everyOther = mesh.filter((_, k) => k % 2 === 0);
      if (everyOther.length < 2) return Infinity;
      return marchPanels(form, everyOther, scheme, points).reduce((largest, coarse, at) => {
        const i = at % form.size;
        const fine = z[2 * (at - i) + i];
        const distance = Math.abs(fine - coarse) / (1 + Math.abs(coarse));
        return i < problem.size ? Math.max(largest, distance) : largest;
      }, 0);
    };
    return { ...gridApproximation(mesh, z, degree), errorEstimate };
  };
}
