import { Checker } from "../../base/checks.js";
import { gamma } from "./classical.js";

const check = new Checker("scaledBesselI");
const maxOrder = 10_000;

/**
 * e^(−x) I_order(x), the modified Bessel function of the first kind scaled so that it never overflows,
 * for x ≥ 0 and a real order from 0 to 10 000.
 */
export function scaledBesselI(order: number, x: number): number {
  // Kernels call this millions of times, so the full checks run only to word the error.
  if (!(
    Number.isFinite(order) &&
    Number.isFinite(x) &&
    order >= 0 &&
    order <= maxOrder &&
    x >= 0
  )) {
    check.number("order", order, { min: 0, max: maxOrder });
    check.number("x", x, { min: 0 });
  }
  if (x >= Math.max(20, (order * order) / 2)) return largeArgument(order, x);
  if (order < 1) return powerSeries(order, x);
  // The ratios Iₖ/Iₖ₋₁ = 1/(2k/x + Iₖ₊₁/Iₖ) forget their starting value as k goes down.
  const fraction = order % 1;
  let ratio = 0;
  let product = 1;
  for (let k = Math.ceil(Math.sqrt(order * order + 40 * x)) + 15; k >= 1; k--) {
    ratio = x / (2 * (k + fraction) + x * ratio);
    if (k <= order) product *= ratio;
  }
  return product * scaledBesselI(fraction, x);
}

function powerSeries(order: number, x: number): number {
  let term = 1;
  let sum = 1;
  for (let k = 1; term > 1e-17 * sum; k++) {
    term *= (x * x) / (4 * k * (k + order));
    sum += term;
  }
  return Math.exp(-x) * sum * (order === 0 ? 1 : (x / 2) ** order / gamma(order + 1));
}

/** Hankel's expansion. For x ≥ order²/2 its terms fall from the start, and for x ≥ 20 they reach rounding level. */
function largeArgument(order: number, x: number): number {
  let term = 1;
  let sum = 1;
  for (let k = 1; Math.abs(term) > 1e-17 && k < 2 * x; k++) {
    term *= ((k - 0.5 - order) * (k - 0.5 + order)) / (2 * k * x);
    sum += term;
  }
  return sum / Math.sqrt(2 * Math.PI * x);
}
