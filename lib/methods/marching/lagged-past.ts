import { ConvolutionHistory } from "../../numerics/convolution/convolution-history.js";
import type { LagRule } from "../../numerics/quadrature/backward-weights.js";
import type { FormWeight } from "../../problems/integral-form.js";
import type { NodeValues } from "./node-values.js";

/** Adds what the nodes before n contribute to `sum`, and returns scale · wₙₙ. Calls come with n increasing. */
export type LaggedPast = (n: number, sum: Float64Array) => number;

/**
 * The counterpart of `NodeValues.addPast` on equal steps, in O(N log² N) work for all N steps.
 * Undefined if the term has no `of`, whose past values could be kept.
 */
export function laggedPast(
  nodes: NodeValues,
  term: number,
  { scale, components }: FormWeight,
  { byLag, start }: LagRule,
): LaggedPast | undefined {
  const { form, mesh } = nodes;
  const kept = nodes.kept[term];
  if (!kept) return undefined;
  const { convolution } = form.terms[term];
  const factor = convolution && mesh.map((t, lag) => (lag > 0 ? convolution(t - mesh[0]) : 0));
  const weights = factor ? byLag.map((w, lag) => w * factor[lag]) : byLag;
  const history = new ConvolutionHistory(weights, components.length);
  const packed = new Float64Array(components.length);
  return (n, sum) => {
    while (history.count < n) {
      const offset = history.count * form.size;
      for (let k = 0; k < packed.length; k++) packed[k] = kept[offset + components[k]];
      history.push(packed);
    }
    history.addTo(packed.fill(0));
    for (let j = 0; j < start.length && j < n; j++) {
      const w = start[j][n] * (factor ? factor[n - j] : 1);
      for (let k = 0; k < packed.length; k++) packed[k] += w * kept[j * form.size + components[k]];
    }
    for (let k = 0; k < packed.length; k++) sum[components[k]] += scale * packed[k];
    return scale * (byLag[0] + (n < start.length ? start[n][n] : 0));
  };
}
