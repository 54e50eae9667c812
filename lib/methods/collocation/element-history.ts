import {
  allocate,
  checkDirectHistory,
  checkNodeCount,
  checkSize,
  limits,
} from "../../base/limits.js";
import { interpolateRow } from "../../numerics/approximation/lagrange.js";
import type { FormTerm } from "../../problems/integral-form.js";
import type { ElementRule } from "./element-rule.js";

/** The finished elements, kept as their quadrature points, and the terms' integrals over them. */
export class ElementHistory {
  /** The weight of each point in an integral without a singular factor. A method may rewrite them. */
  weights: Float64Array = new Float64Array(0);
  /** The number of finished elements. */
  elements = 0;
  private times: Float64Array = new Float64Array(0);
  private states: Float64Array = new Float64Array(0);
  /** For each term that has `of`, its values at the points. */
  private readonly factors: Float64Array[];
  /** The product weights of the present target, one array for each singular weight of a term. */
  private readonly product: Float64Array[] = [];
  private readonly z: Float64Array;
  private readonly value: Float64Array;

  constructor(
    private readonly terms: readonly FormTerm[],
    private readonly size: number,
    private readonly rule: ElementRule,
    private readonly mesh: Float64Array,
  ) {
    const [steps, nodes, points] = [mesh.length - 1, rule.nodes.length, rule.back.length];
    if (terms.length > 0) checkDirectHistory(steps, nodes * points * size);
    checkNodeCount(steps, nodes);
    const storage = steps * Math.max(points, nodes) * size;
    checkSize(
      "The storage for the elements",
      storage,
      limits.storage,
      "Use fewer steps or points.",
    );
    this.factors = terms.map(() => new Float64Array(0));
    this.z = new Float64Array(size);
    this.value = new Float64Array(size);
  }

  /** Appends the next element of the mesh, given the solution at its nodes. */
  push(Z: Float64Array): void {
    const { rule, size, z, value, terms } = this;
    const [from, to] = [this.mesh[this.elements], this.mesh[this.elements + 1]];
    const first = this.elements++ * rule.back.length;
    if (first === this.times.length) this.grow();
    const table = rule.table(1);
    for (let q = 0, k = first; q < rule.back.length; q++, k++) {
      this.times[k] = Math.max(from, to - (to - from) * rule.back[q]);
      this.weights[k] = (to - from) * rule.weights[q];
      interpolateRow(table, q, Z, z);
      for (let i = 0; i < size; i++) this.states[k * size + i] = z[i];
      for (let m = 0; m < terms.length; m++) {
        const { of } = terms[m];
        if (!of) continue;
        of(this.times[k], z, value);
        for (let i = 0; i < size; i++) this.factors[m][k * size + i] = value[i];
      }
    }
  }

  /** Writes the sum of the terms' integrals over the finished elements, for the target time t. */
  integrate(t: number, out: Float64Array): void {
    out.fill(0);
    if (this.elements === 0) return;
    this.terms.forEach((term, m) => {
      const weights = term.weights.map(({ singularity }, g) => this.weightsAt(t, singularity, g));
      if (this.size === 1) out[0] += term.weights[0].scale * this.scalarSum(m, t, weights[0]);
      else this.addSums(m, t, weights, out);
    });
  }

  private addSums(m: number, t: number, weights: Float64Array[], out: Float64Array): void {
    const { size, times, states, z, value } = this;
    const term = this.terms[m];
    const factors = this.factors[m];
    for (let k = 0; k < this.elements * this.rule.back.length; k++) {
      if (term.of) {
        const factor = term.convolution ? term.convolution(t - times[k]) : 1;
        for (let i = 0; i < size; i++) value[i] = factor * factors[k * size + i];
      } else {
        for (let i = 0; i < size; i++) z[i] = states[k * size + i];
        term.kernel(t, times[k], z, value);
      }
      for (let g = 0; g < weights.length; g++) {
        const { scale, components } = term.weights[g];
        for (const i of components) out[i] += scale * weights[g][k] * value[i];
      }
    }
  }

  /** `addSums` for one unknown, where its inner loops would cost more than the kernel. */
  private scalarSum(m: number, t: number, weights: Float64Array): number {
    const { times, states, z, value } = this;
    const { of, convolution, matrix, kernel } = this.terms[m];
    const factors = this.factors[m];
    const count = this.elements * this.rule.back.length;
    let sum = 0;
    for (let k = 0; k < count; k++) {
      if (of) {
        sum += weights[k] * factors[k] * (convolution ? convolution(t - times[k]) : 1);
      } else if (matrix) {
        matrix(t, times[k], value);
        sum += weights[k] * value[0] * states[k];
      } else {
        z[0] = states[k];
        kernel(t, times[k], z, value);
        sum += weights[k] * value[0];
      }
    }
    return sum;
  }

  private weightsAt(t: number, singularity: number, slot: number): Float64Array {
    if (singularity === 0) return this.weights;
    const { mesh, rule } = this;
    const out = (this.product[slot] ??= new Float64Array(this.times.length));
    for (let r = 0; r < this.elements; r++) {
      const length = mesh[r + 1] - mesh[r];
      rule.productWeights(singularity, length, t - mesh[r + 1], out, r * rule.back.length);
    }
    return out;
  }

  /** Storage grows as the march goes on, since it may stop long before the end of the mesh. */
  private grow(): void {
    const points = Math.min(4 * this.elements, this.mesh.length - 1) * this.rule.back.length;
    const grown = (old: Float64Array, width: number): Float64Array => {
      const array = allocate(points, width);
      array.set(old);
      return array;
    };
    this.times = grown(this.times, 1);
    this.weights = grown(this.weights, 1);
    this.states = grown(this.states, this.size);
    this.terms.forEach(({ of }, m) => {
      if (of) this.factors[m] = grown(this.factors[m], this.size);
    });
    this.product.length = 0;
  }
}
