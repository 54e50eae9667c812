import Decimal from "decimal.js";
import { expect, test } from "vitest";
import {
  powerMoments,
  powerRule,
  stencilWeights,
} from "../../../lib/numerics/quadrature/product-weights.js";

const Precise = Decimal.clone({ precision: 80 });

/** ∫₀¹ (gap + u)^(−μ) uᵖ du for p = 0, 1, 2 by the closed form, at a precision that outlasts its cancellation. */
function reference(mu: number, gap: number) {
  const g = new Precise(gap);
  const I = [1, 2, 3].map((k) => {
    const e = new Precise(k).minus(mu);
    return g.plus(1).pow(e).minus(g.pow(e)).div(e);
  });
  const second = I[2].minus(g.times(2).times(I[1])).plus(g.times(g).times(I[0]));
  return [I[0], I[1].minus(g.times(I[0])), second].map(Number);
}

test.each([0.99, 0.5, 0, -0.75, -3])(
  "moments of the exponent %d are accurate near and far",
  (mu) => {
    for (const gap of [0, 1e-9, 0.3, 0.999, 1, 7, 1e4, 1e12]) {
      const moments = new Float64Array(3);
      powerMoments(mu, gap, moments);
      const { nodes, weights } = powerRule(mu, gap, 2);
      reference(mu, gap).forEach((value, p) => {
        const byRule = nodes.reduce((sum, u, k) => sum + weights[k] * u ** p, 0);
        expect(Math.abs(moments[p] / value - 1)).toBeLessThan(2e-14);
        expect(Math.abs(byRule / value - 1)).toBeLessThan(2e-14);
      });
    }
  },
);

test("the last product Simpson panel for the exponent ½ has the weights (1, 8, 6)·2/15", () => {
  const weights = stencilWeights(0.5, [1, 0.5, 0])(0);
  [1, 8, 6].forEach((share, k) => expect(weights[k]).toBeCloseTo((2 * share) / 15, 14));
});
