import { Checker } from "../../base/checks.js";
import { limits } from "../../base/limits.js";
import { gaussJacobi, gaussLegendre, type Rule } from "../quadrature/gauss.js";
import { gaussFromDiscrete } from "../quadrature/stieltjes.js";
import { combineRows, indices } from "../vectors.js";
import { differentiationMatrix, lagrangeBasis } from "./lagrange.js";
import { jacobiPolynomials } from "./polynomials.js";

// A Müntz polynomial of exponent λ is a polynomial in x = u^λ, for u in [0, 1].

/** The exponents for which the rules below are accurate to rounding. */
export const exponentRange = { min: 0.01, max: 10 } as const;

/**
 * The Müntz–Legendre polynomial Pₙ^(0, 1/exponent − 1)(2u^exponent − 1) of degree n, by its three-term recurrence.
 * These are orthogonal on [0, 1], span the powers u^(k·exponent), and equal 1 at u = 1.
 */
export function muntzLegendre(degree: number, exponent: number, u: number): number {
  const check = new Checker("muntzLegendre");
  check.integer("degree", degree, { min: 0, limit: limits.degree });
  check.number("exponent", exponent, exponentRange);
  check.number("u", u, { min: 0 });
  const values = new Float64Array(degree + 1);
  jacobiPolynomials(0, 1 / exponent - 1, 2 * u ** exponent - 1, values);
  return values[degree];
}

/**
 * The Gauss rule on [0, 1] for the weight (1 − x^(1/exponent))^(−singularity) x^power, exact to degree 2·points − 1.
 * With x = u^exponent, it takes fractional integrals and derivatives of Müntz polynomials exactly.
 */
export function gaussMuntz(points: number, exponent: number, singularity: number, power = 0): Rule {
  const check = new Checker("gaussMuntz");
  check.integer("points", points, { min: 1, limit: limits.degree / 2 });
  const r = 1 / check.number("exponent", exponent, exponentRange);
  check.number("singularity", singularity, { below: 1 });
  check.number("power", power, { above: -1 });
  if (r === 1 || singularity === 0) return gaussJacobi(points, -singularity, power);

  // A multiple of 16, so that a sweep of the degree shares the panels' rules.
  const panelPoints = 16 * Math.ceil((points + 20 + r / 2) / 16);
  const nodes: number[] = [];
  const weights: number[] = [];
  const addPanel = (rule: Rule, from: number, to: number, rest: (x: number) => number): void =>
    rule.nodes.forEach((v, k) => {
      const x = from + (to - from) * v;
      nodes.push(x);
      weights.push(rule.weights[k] * rest(x));
    });
  // The end panels' own weights take the singular factors, and `rest` is what is left.
  const upper = gaussJacobi(panelPoints, -singularity, 0);
  addPanel(upper, 0.5, 1, (x) => 0.5 * (0.5 * geometricSum(x, r)) ** -singularity * x ** power);
  let to = 0.5;
  for (; to ** (r + power + 1) > 1e-18; to /= 4) {
    const rest = (x: number): number => 0.75 * to * (1 - x ** r) ** -singularity * x ** power;
    addPanel(gaussLegendre(panelPoints), to / 4, to, rest);
  }
  const lower = gaussJacobi(panelPoints, 0, power);
  addPanel(lower, 0, to, (x) => to ** (power + 1) * (1 - x ** r) ** -singularity);
  return gaussFromDiscrete(points, {
    nodes: Float64Array.from(nodes),
    weights: Float64Array.from(weights),
  });
}

/** (1 − x^r)/(1 − x) for x in (0, 1], without cancellation near 1. */
export function geometricSum(x: number, r: number): number {
  return x === 1 ? r : -Math.expm1(r * Math.log(x)) / (1 - x);
}

/** The derivatives of some order at u of the functions u^power lⱼ(u^λ), one for each node. */
export type MuntzBasis = (u: number, order?: number, power?: number) => Float64Array;

/** The cardinal Müntz polynomials lⱼ(u^exponent), for nodes that are given as values of x = u^exponent. */
export function muntzBasis(nodes: Float64Array, exponent: number): MuntzBasis {
  const basis = lagrangeBasis(nodes);
  let matrix: Float64Array[] | undefined;
  return (u, order = 0, power = 0) => {
    let row: Float64Array = new Float64Array(nodes.length);
    basis(u ** exponent, row);
    // The derivative is Σₖ c[k] u^(power − order + kλ) l^(k)(x), by the chain rule.
    let c = [1];
    for (let m = 0; m < order; m++) {
      c = [...c, 0].map(
        (ck, k, old) => (power - m + k * exponent) * ck + (k && exponent * old[k - 1]),
      );
    }
    const sum = new Float64Array(nodes.length);
    for (let k = 0; k <= order; k++) {
      if (k > 0) row = combineRows(row, (matrix ??= differentiationMatrix(nodes)));
      // A zero term must not meet an infinite power at u = 0.
      const factor = c[k] === 0 ? 0 : c[k] * u ** (power - order + k * exponent);
      for (let j = 0; j < sum.length; j++) sum[j] += factor * row[j];
    }
    return sum;
  };
}

/**
 * The largest exponent 1/q, for q up to 10, of which all the powers are multiples: then a solution built from
 * those powers is a smooth function of u^exponent. Failing that it is 1/4, which makes them mild.
 */
export function commonExponent(powers: readonly number[]): number {
  return 1 / (indices(11).find((q) => q > 0 && isCommonDenominator(q, powers)) ?? 4);
}

/** Whether all the powers are multiples of 1/q, to rounding. */
export function isCommonDenominator(q: number, powers: readonly number[]): boolean {
  return powers.every((power) => Math.abs(q * power - Math.round(q * power)) < 1e-12);
}
