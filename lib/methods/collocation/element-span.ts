import type { IntegralForm } from "../../problems/integral-form.js";
import { interpolateRow } from "./element-history.js";
import type { ElementRule } from "./element-rule.js";
import { type KernelJacobian, kernelJacobian } from "./kernel-jacobian.js";

/**
 * The terms' integrals over the span [from, t] of the current element, where t lies at the fraction c
 * of it, as functions of the solution's values Z at the element's nodes.
 */
export class ElementSpan {
  /** The weights for a span of length 1, by term and by weight. */
  private readonly weights: Float64Array[][];
  private jacobians: KernelJacobian[] | undefined;
  private readonly z: Float64Array;
  private readonly value: Float64Array;

  constructor(
    private readonly form: Pick<IntegralForm, "terms" | "size" | "bandwidth">,
    private readonly rule: ElementRule,
  ) {
    this.z = new Float64Array(form.size);
    this.value = new Float64Array(form.size);
    this.weights = form.terms.map((term) =>
      term.weights.map(({ singularity }) => {
        if (singularity === 0) return rule.weights;
        const weights = new Float64Array(rule.back.length);
        rule.productWeights(singularity, 1, 0, weights, 0);
        return weights;
      }),
    );
  }

  /** Adds the integrals to `out`. */
  add(from: number, t: number, c: number, Z: Float64Array, out: Float64Array): void {
    const { rule, z, value } = this;
    const table = rule.table(c);
    this.form.terms.forEach((term, m) => {
      const scales = term.weights.map((w) => w.scale * (t - from) ** (1 - w.singularity));
      for (let k = 0; k < rule.back.length; k++) {
        interpolateRow(table, k, Z, z);
        term.kernel(t, Math.max(from, t - (t - from) * rule.back[k]), z, value);
        for (let g = 0; g < scales.length; g++) {
          const weight = scales[g] * this.weights[m][g][k];
          for (const i of term.weights[g].components) out[i] += weight * value[i];
        }
      }
    });
  }

  /** Subtracts the integrals' Jacobian from `rows`, which has one row for each component. */
  subtractJacobian(from: number, t: number, c: number, Z: Float64Array, rows: Float64Array): void {
    const { rule, z, form } = this;
    const [size, nodes] = [form.size, rule.nodes.length];
    const table = rule.table(c);
    const jacobians = (this.jacobians ??= form.terms.map((term) => kernelJacobian(term, form)));
    form.terms.forEach((term, m) => {
      const scales = term.weights.map((w) => w.scale * (t - from) ** (1 - w.singularity));
      for (let k = 0; k < rule.back.length; k++) {
        if (!term.matrix) interpolateRow(table, k, Z, z);
        const K = jacobians[m](t, Math.max(from, t - (t - from) * rule.back[k]), z);
        for (let g = 0; g < scales.length; g++) {
          const weight = scales[g] * this.weights[m][g][k];
          for (const i of term.weights[g].components) {
            for (let l = 0; l < size; l++) {
              const entry = weight * K[i * size + l];
              const first = i * Z.length + l;
              for (let j = 0; j < nodes; j++)
                rows[first + j * size] -= entry * table[k * nodes + j];
            }
          }
        }
      }
    });
  }
}
