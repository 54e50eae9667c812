import {
  differentiateLegendre,
  integrateLegendre,
  legendrePolynomials,
} from "../../numerics/approximation/polynomials.js";
import { gaussJacobi, gaussLegendre, type Rule } from "../../numerics/quadrature/gauss.js";
import { powerRule } from "../../numerics/quadrature/product-weights.js";
import { reciprocalGamma } from "../../numerics/special/classical.js";
import { dot, indices } from "../../numerics/vectors.js";

/** How the integral in a Caputo derivative is taken. */
export type CaputoQuadrature = "exact" | "by-parts" | "plain";

/**
 * The polynomials of one step, s in [0, 1]: first s^r/r! for r < l, whose coefficients continuity fixes, and then
 * the l-fold integrals of the Legendre polynomials. Unlike nodal values, these stay well conditioned under
 * l derivatives. Each method returns a row, with one entry for each basis function.
 */
export class StepBasis {
  /** The Legendre series of the basis functions' derivatives, by order. */
  private readonly series: Float64Array[][] = [];

  /** @param quadraturePoints The size of the Gauss–Legendre rule of the two inexact quadratures. */
  constructor(
    readonly l: number,
    readonly free: number,
    private readonly quadrature: CaputoQuadrature,
    private readonly quadraturePoints: number,
  ) {
    const unit = (k: number): Float64Array => new Float64Array(k + 1).fill(1, k);
    const integrate = (c: Float64Array, times: number): Float64Array =>
      times > 0 ? integrate(integrateLegendre(c), times - 1) : c;
    for (let d = 0; d <= l; d++) {
      this.series.push([
        ...indices(l).map((r) => (r < d ? new Float64Array(1) : integrate(unit(0), r - d))),
        ...indices(free).map((k) => integrate(unit(k), l - d)),
      ]);
    }
  }

  /** The ordinary derivative of an order at s. */
  derivative(order: number, s: number): Float64Array {
    return this.sum(order, { nodes: Float64Array.of(s), weights: Float64Array.of(1) });
  }

  /** The Caputo derivative of an order at s, with the memory of this step alone. */
  local(order: number, s: number): Float64Array {
    const n = Math.ceil(order);
    const e = n - order;
    if (e === 0) return this.derivative(n, s);
    if (this.quadrature === "exact") {
      const rule = gaussJacobi(this.exactPoints, e - 1, 0);
      return this.sum(n, rule, { stretch: s, factor: () => s ** e * reciprocalGamma(e) });
    }
    const rule = gaussLegendre(this.quadraturePoints);
    /** The Riemann–Liouville integral of order γ of the derivative of order d. */
    const integral = (g: number, d: number): Float64Array => {
      const scale = s ** g * reciprocalGamma(g);
      return this.sum(d, rule, { stretch: s, factor: (u) => scale * (1 - u) ** (g - 1) });
    };
    if (this.quadrature === "plain") return integral(e, n);
    const atStart = this.derivative(n, 0);
    const scale = s ** e * reciprocalGamma(e + 1);
    return integral(e + 1, n + 1).map((value, j) => value + scale * atStart[j]);
  }

  /** What this step adds to the Caputo derivative of a fractional order at the later point 1 + gap. */
  past(order: number, gap: number): Float64Array {
    const n = Math.ceil(order);
    const e = n - order;
    const scale = reciprocalGamma(e);
    if (this.quadrature === "exact") {
      const { nodes, weights } = powerRule(1 - e, gap, this.exactPoints);
      return this.sum(n, { nodes: nodes.map((u) => 1 - u), weights }, { factor: () => scale });
    }
    const factor = (u: number): number => scale * (gap + 1 - u) ** (e - 1);
    return this.sum(n, gaussLegendre(this.quadraturePoints), { factor });
  }

  private get exactPoints(): number {
    return Math.ceil((this.l + this.free) / 2);
  }

  /** Σ wₖ factor(uₖ) φ^(order)(stretch · uₖ) for each basis function φ. */
  private sum(
    order: number,
    { nodes, weights }: Rule,
    { stretch = 1, factor }: { stretch?: number; factor?: (u: number) => number } = {},
  ): Float64Array {
    const { series } = this;
    while (series.length <= order)
      series.push(series[series.length - 1].map(differentiateLegendre));
    const values = new Float64Array(this.l + this.free);
    const moments = new Float64Array(values.length);
    for (let k = 0; k < nodes.length; k++) {
      legendrePolynomials(stretch * nodes[k], values);
      const weight = weights[k] * (factor ? factor(nodes[k]) : 1);
      for (let j = 0; j < values.length; j++) moments[j] += weight * values[j];
    }
    for (let j = 0; j < values.length; j++) values[j] = dot(series[order][j], moments);
    return values;
  }
}
