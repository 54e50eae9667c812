import { adaptiveIntegral } from "../quadrature/adaptive-quadrature.js";
import { type Estimate, extrapolate } from "./extrapolation.js";
import { edgeNodes, legendreTransform } from "../quadrature/legendre-panel.js";
import { reciprocalGamma } from "../special/classical.js";
import { dot, indices, maxNorm } from "../vectors.js";

// Derivatives from values of f alone. Each comes with an error estimate, since differentiating amplifies rounding.

type Scalar = (t: number) => number;

const points = 24;
let rule: { nodes: Float64Array; rows: Float64Array[] } | undefined;

/**
 * The Riemann–Liouville derivative from a at t > a, as the finite part of ∫ₐᵗ (t − s)^(−order − 1) f(s) ds/Γ(−order).
 * Next to t, f is replaced by its Legendre series, whose finite parts are known.
 */
export function riemannLiouvilleEstimate(f: Scalar, order: number, a: number, t: number): Estimate {
  const near = bestPanel(f, order, t, a - t);
  const factor = reciprocalGamma(-order);
  if (factor === 0 || near.reach === a - t) return near;
  const end = t + near.reach;
  const far = adaptiveIntegral(
    { interval: [a, end], tolerance: 2e-15, acceptable: 1e-3 },
    (s, out, lag) => void (out[0] = factor * (lag + (t - end)) ** (-order - 1) * f(s)),
  );
  return { value: near.value + far.value[0], error: near.error + far.error };
}

/** The Caputo derivative from a at t > a. Those of f′(a), f″(a), … that are needed and not `known` are estimated. */
export function caputoEstimate(
  f: Scalar,
  order: number,
  a: number,
  t: number,
  known: readonly number[] = [],
): Estimate {
  let { value, error } = riemannLiouvilleEstimate(f, order, a, t);
  for (let k = 0; k < order && !Number.isInteger(order); k++) {
    const given = k === 0 ? f(a) : (known[k - 1] as number | undefined);
    const initial =
      given === undefined
        ? initialDerivative(f, k, a, t - a)
        : { value: given, error: Number.EPSILON * Math.abs(given) };
    const power = (t - a) ** (k - order) * reciprocalGamma(k + 1 - order);
    value -= initial.value * power;
    error += initial.error * Math.abs(power);
  }
  return { value, error };
}

/** The k-th derivative at a: from a series if f is smooth there, else as the limit of difference quotients. */
function initialDerivative(f: Scalar, k: number, a: number, length: number): Estimate {
  const series = bestPanel(f, k, a, length);
  const longest = 2 ** Math.floor(Math.log2(length / k));
  const steps = indices(40).map((level) => longest / 2 ** level);
  const quotients: number[] = [];
  for (const h of steps.filter((h) => h > 1e-13 * Math.abs(a))) {
    let values = indices(k + 1).map((j) => f(a + j * h));
    const rounding = (Number.EPSILON * maxNorm(values)) / h ** k;
    while (values.length > 1) values = values.slice(1).map((v, j) => (v - values[j]) / h);
    // Further on, rounding could make the quotients agree by chance.
    if (quotients.length > 8 && rounding > 1e-11 * (1 + Math.abs(values[0]))) break;
    quotients.push(values[0]);
  }
  const limit = extrapolate(quotients);
  return limit.error < series.error ? limit : { ...series, value: (-1) ** k * series.value };
}

/** The most accurate `panelDerivative` as the panel halves from its longest `reach`. */
function bestPanel(
  f: Scalar,
  order: number,
  t: number,
  longest: number,
): Estimate & { reach: number } {
  let best = { value: NaN, error: Infinity, reach: longest };
  for (let level = 0, reach = longest; level < 45 && t + reach !== t; level++) {
    const { value, error, resolved } = panelDerivative(f, order, t, reach);
    // A panel that does not resolve f has no reliable error, so it gives way to the first that does.
    if (resolved || error < best.error) best = { value, error, reach };
    if (resolved) break;
    reach = t + reach / 2 - t;
  }
  return best;
}

/** The derivative at t of f's Legendre series on the panel from t to t + reach, towards t and from the panel's far end. */
function panelDerivative(
  f: Scalar,
  order: number,
  t: number,
  reach: number,
): Estimate & { resolved: boolean } {
  const { nodes, rows } = (rule ??= makeRule());
  // The far end may be the start of the interval, where f need not be finite.
  const inside = t + reach - Math.sign(reach) * Number.EPSILON * Math.abs(t + reach);
  const samples = nodes.map((u) => f(reach < 0 ? Math.max(t + reach * u, inside) : t + reach * u));
  const level = samples[0];
  const variation = samples.map((value) => value - level);
  const c = rows.map((row, k) => dot(row, variation) + (k === 0 ? level : 0));
  const timeRounding = Math.abs(t / reach) * maxNorm(variation);
  const rounding = Number.EPSILON * (maxNorm(samples) + timeRounding);
  const tail = maxNorm(c.slice(-4));
  // A level tail is noise, perhaps more than rounding explains.
  const isNoise =
    tail <= 4 * rounding || (tail < 1e-13 * maxNorm(samples) && maxNorm(c.slice(-10)) < 3 * tail);
  const noise = Math.max(tail, rounding / 2);
  const degree = isNoise ? c.findLastIndex((ck) => Math.abs(ck) > 6 * noise) : points - 1;
  // The finite part of Pₖ is (−order − 1)(−order − 2) … (−order − k)/Γ(k + 1 − order).
  let [value, product, amplification] = [0, 1, 0];
  for (let k = 0; k <= Math.max(degree + 1, Math.ceil(order)); k++) {
    const moment = product * reciprocalGamma(k + 1 - order);
    if (k <= degree) value += c[k] * moment;
    amplification = Math.hypot(amplification, moment);
    product *= -order - k - 1;
  }
  const scale = Math.abs(reach) ** -order;
  return {
    value: scale * value,
    error: (isNoise ? 2 : 10) * scale * noise * amplification,
    resolved: isNoise,
  };
}

function makeRule(): NonNullable<typeof rule> {
  const nodes = edgeNodes(points);
  const transform = legendreTransform(nodes);
  return {
    nodes,
    rows: indices(points).map((k) => transform.subarray(k * points, (k + 1) * points)),
  };
}
