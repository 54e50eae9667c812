import { gaussMuntz, muntzBasis } from "../../numerics/approximation/muntz.js";
import { gaussLegendre, type Rule } from "../../numerics/quadrature/gauss.js";
import { reciprocalGamma } from "../../numerics/special/classical.js";
import { combineRows } from "../../numerics/vectors.js";
import type { SpaceTimeProblem } from "../../problems/space-time.js";

/** The settings of the space–time method that its operators in time depend on. */
export interface MuntzSettings {
  readonly degree: number;
  readonly exponent: number;
  readonly spaceExponent: number;
  readonly quadrature: "exact" | "by-parts" | "substitution";
}

/** For a time u in (0, 1], the row that takes a Müntz polynomial's nodal values to an operator's value there. */
type Operator = (u: number) => Float64Array;

/**
 * The matrices of D^order (`rate`) and of diffusion + the memory integral (`stiffness`), on values at nodes that are
 * given as x = u^exponent. The equation is then rate·u = stiffness·u_xx + forcing. Row 0, at the start, has no meaning.
 */
export function timeOperators(
  { interval: [a, b], order, diffusion, memory }: SpaceTimeProblem,
  nodes: Float64Array,
  settings: MuntzSettings,
): { rate: Float64Array[]; stiffness: Float64Array[] } {
  const times = Array.from(nodes, (x) => x ** (1 / settings.exponent));
  const derivative = caputoDerivative(nodes, settings, order);
  const integral = memory && memoryIntegral(nodes, settings, memory.singularity);
  const scale = memory ? memory.coefficient * (b - a) ** (1 - memory.singularity) : 0;
  return {
    rate: times.map((u) => derivative(u).map((entry) => entry / (b - a) ** order)),
    stiffness: times.map((u, l) => {
      const row = integral?.(u).map((entry) => scale * entry) ?? new Float64Array(nodes.length);
      row[l] += diffusion;
      return row;
    }),
  };
}

/** Σ wₖ row(xₖ), times a factor. */
function quadrature(rule: Rule, factor: number, row: (x: number) => Float64Array): Float64Array {
  return combineRows(rule.weights, Array.from(rule.nodes, row), factor);
}

/** D^ν p(u^λ) = u^(λ − ν)/Γ(1 − ν) ∫₀¹ (1 − σ^(1/λ))^(−ν) p′(u^λ σ) dσ. */
function caputoDerivative(nodes: Float64Array, settings: MuntzSettings, nu: number): Operator {
  const { degree, exponent } = settings;
  const p = muntzBasis(nodes, nu === 1 ? exponent : 1);
  if (nu === 1) return (u) => p(u, 1);
  const rule = gaussMuntz(Math.ceil(degree / 2), exponent, nu);
  return (u) => {
    const factor = u ** (exponent - nu) * reciprocalGamma(1 - nu);
    return quadrature(rule, factor, (sigma) => p(u ** exponent * sigma, 1));
  };
}

/** ∫₀ᵘ (u − s)^(−μ) φ(s) ds. */
function memoryIntegral(nodes: Float64Array, settings: MuntzSettings, mu: number): Operator {
  const { degree, exponent, spaceExponent } = settings;
  const phi = muntzBasis(nodes, exponent);
  const e = 1 - mu;
  if (settings.quadrature === "by-parts") {
    const rule = gaussLegendre(degree + 1);
    const atStart = phi(0);
    return (u) =>
      quadrature(rule, u, (v) => phi(u * v, 1).map((entry) => (1 - v) ** e * entry)).map(
        (entry, j) => (u ** e / e) * (atStart[j] + entry),
      );
  }
  // With s = u v^m the weight is (1 − v^m)^(−μ) m v^(m − 1). For m = 1/λ, φ is a polynomial in v.
  const points = Math.ceil((degree + 1) / 2) + 1;
  const exact = settings.quadrature === "exact";
  const m = exact ? 1 / exponent : 3 - spaceExponent;
  const rule = exact ? gaussMuntz(points, exponent, mu, m - 1) : gaussMuntz(points, 1 / m, mu);
  const weights = rule.weights.map((w, k) => (exact ? w : w * rule.nodes[k] ** (m - 1)));
  return (u) => quadrature({ nodes: rule.nodes, weights }, m * u ** e, (v) => phi(u * v ** m));
}
