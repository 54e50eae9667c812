import { Checker } from "../../base/checks.js";

const check = new Checker("exponentialIntegral");
const eulerGamma = 0.5772156649015329;

/** The exponential integral Ei(x), the principal value of ∫ eˢ/s ds from −∞ to x ≠ 0. For x > 0, E₁(x) is −Ei(−x). */
export function exponentialIntegral(x: number): number {
  if (check.number("x", x) === 0) check.fail("x", x, "a number other than 0");
  if (x < -1) return continuedFraction(-x);
  return x < 42 ? powerSeries(x) : largeArgument(x);
}

/** γ + ln|x| + Σ xᵏ/(k·k!). */
function powerSeries(x: number): number {
  let power = x;
  let sum = x;
  for (let k = 2; Math.abs(power) > 1e-17 * Math.abs(sum); k++) {
    power *= x / k;
    sum += power / k;
  }
  return eulerGamma + Math.log(Math.abs(x)) + sum;
}

/** (eˣ/x) Σ k!/xᵏ, up to its smallest term. */
function largeArgument(x: number): number {
  let term = 1;
  let sum = 1;
  for (let k = 1; k < x && term > 1e-17; k++) {
    term *= k / x;
    sum += term;
  }
  return Math.exp(x / 2) * (sum / x) * Math.exp(x / 2);
}

/** −E₁(x) = −e^(−x)/(x + 1 − 1²/(x + 3 − 2²/(x + 5 − ⋯))), from its tail up. */
function continuedFraction(x: number): number {
  let tail = 0;
  for (let k = Math.ceil(10 + 120 / x); k >= 1; k--) tail = (k * k) / (x + 2 * k + 1 - tail);
  return -Math.exp(-x) / (x + 1 - tail);
}
