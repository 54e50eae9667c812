import { allocate, checkDirectHistory } from "../../base/limits.js";
import { withProgress } from "../../base/progress.js";
import {
  type Basis,
  interpolateRow,
  lagrangeBasis,
} from "../../numerics/approximation/lagrange.js";
import { powerRule } from "../../numerics/quadrature/product-weights.js";
import type { IntegralForm } from "../../problems/integral-form.js";
import { nonFiniteSolution } from "../../solutions/approximation.js";

/** On [t[from], t[to]], z is the polynomial through the `points` nodes that end at node `last`. */
export type AddPanel = (from: number, to: number, last: number, points: number) => void;

/** Covers [t[0], t[n]] with panels that use only the nodes before n. */
export type PanelScheme = (n: number, addPanel: AddPanel) => void;

/**
 * The values zₙ = (forcing + integrals)/leading(tₙ) at the nodes `t`, for an equation of the second or
 * third kind. Only z is interpolated: the kernel is integrated along it by a Gauss rule of `quadraturePoints`.
 */
export function marchPanels(
  form: IntegralForm,
  t: Float64Array,
  scheme: PanelScheme,
  quadraturePoints: number,
): Float64Array {
  const { size, terms } = form;
  checkDirectHistory(t.length - 1, size * quadraturePoints);
  const z = allocate(t.length, size);
  const [sum, x, value] = [0, 1, 2].map(() => new Float64Array(size));
  const cardinal = new Float64Array(3);
  const bases: Basis[][] = [[], [], [], []];
  let n = 0;

  const addPanel: AddPanel = (from, to, last, points) => {
    const first = last + 1 - points;
    const basis = (bases[points][last] ??= lagrangeBasis(t.subarray(first, last + 1)));
    const known = z.subarray(first * size, (last + 1) * size);
    const h = t[to] - t[from];
    for (const { kernel, weights } of terms) {
      for (const { singularity, scale, components } of weights) {
        const rule = powerRule(singularity, (t[n] - t[to]) / h, quadraturePoints);
        const factor = scale * h ** (1 - singularity);
        for (let q = 0; q < rule.nodes.length; q++) {
          const s = t[to] - h * rule.nodes[q];
          basis(s, cardinal);
          interpolateRow(cardinal, 0, known, x);
          kernel(t[n], s, x, value);
          for (const i of components) sum[i] += factor * rule.weights[q] * value[i];
        }
      }
    }
  };

  if (form.initial) z.set(form.initial);
  else form.forcing(t[0], z);
  withProgress("Stepping", (report) => {
    for (n = 1; n < t.length; n++) {
      form.forcing(t[n], sum);
      scheme(n, addPanel);
      const leading = form.leading?.(t[n]) ?? 1;
      for (let i = 0; i < size; i++) {
        const zi = (z[n * size + i] = sum[i] / leading);
        if (!Number.isFinite(zi)) throw nonFiniteSolution(t[n], zi);
      }
      report((n / t.length) ** 2);
    }
  });
  return z;
}
