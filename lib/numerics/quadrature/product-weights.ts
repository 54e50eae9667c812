import { gaussJacobi, gaussLegendre, type Rule } from "./gauss.js";
import { lagrangeBasis } from "../approximation/lagrange.js";

// Throughout, a cell is [0, 1] in u, the distance back from its newer end in cell lengths, and `gap`
// is the distance from that end on to the target time. So the lag t − s is (gap + u) cell lengths.

/**
 * A rule for ∫₀¹ (gap + u)^(−singularity) f(u) du, for any gap ≥ 0. It is accurate to rounding when f is
 * a polynomial of degree below 2·points, or is as smooth as one.
 */
export function powerRule(singularity: number, gap: number, points: number): Rule {
  if (singularity === 0) return gaussLegendre(points);
  if (gap === 0) return gaussJacobi(points, 0, -singularity);
  // On a panel that is its own length from the singularity, 11 more points resolve the weight.
  const panel = gaussLegendre(points + 11);
  const nodes: number[] = [];
  const weights: number[] = [];
  for (let from = 0; from < 1; from += from + gap) {
    const length = Math.min(from + gap, 1 - from);
    panel.nodes.forEach((x, k) => {
      const u = from + length * x;
      nodes.push(u);
      weights.push(length * panel.weights[k] * (gap + u) ** -singularity);
    });
  }
  return { nodes: Float64Array.from(nodes), weights: Float64Array.from(weights) };
}

/**
 * Product-integration weights for a stencil, whose nodes are values of u and may lie outside the cell.
 * The result maps a gap to the integrals ∫₀¹ (gap + u)^(−singularity) lⱼ(u) du of the Lagrange basis.
 */
export function stencilWeights(
  singularity: number,
  stencil: ArrayLike<number>,
): (gap: number) => Float64Array {
  const basis = lagrangeBasis(stencil);
  const values = new Float64Array(stencil.length);
  return (gap) => {
    const { nodes, weights } = powerRule(singularity, gap, Math.ceil(stencil.length / 2));
    const integrals = new Float64Array(stencil.length);
    for (let k = 0; k < nodes.length; k++) {
      basis(nodes[k], values);
      for (let j = 0; j < values.length; j++) integrals[j] += weights[k] * values[j];
    }
    return integrals;
  };
}

/**
 * Writes mₚ = ∫₀¹ (gap + u)^(−singularity) uᵖ du for p = 0 … out.length − 1, without the cancellation
 * of the closed form on distant cells, and at the cost of about one power.
 */
export function powerMoments(singularity: number, gap: number, out: Float64Array): void {
  const top = out.length - 1;
  const exponent = 1 - singularity;
  const far = (gap + 1) ** exponent;
  // By parts, (p + exponent) mₚ + p·gap·mₚ₋₁ = far: stable upwards for gap < 1, else downwards.
  if (gap < 1) {
    out[0] = (-far * Math.expm1(-exponent * Math.log1p(1 / gap))) / exponent;
    for (let p = 1; p <= top; p++) out[p] = (far - p * gap * out[p - 1]) / (p + exponent);
    return;
  }
  // The binomial series about u = 1, in powers of x ≤ 1/2.
  const x = 1 / (gap + 1);
  let term = 1 / (top + 1);
  let sum = term;
  for (let k = 0; Math.abs(term) > 1e-16 * sum; k++) {
    term *= (x * (singularity + k)) / (k + top + 2);
    sum += term;
  }
  out[top] = far * x * sum;
  for (let p = top; p > 0; p--) out[p - 1] = (far - (p + exponent) * out[p]) / (p * gap);
}
