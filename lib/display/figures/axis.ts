import type { Checker } from "../../base/checks.js";
import { indices } from "../../numerics/vectors.js";
import { superscript } from "../text.js";
import type { Spec } from "./figure.js";

/** One axis of a plot. A string is short for `{ label }`. */
export interface AxisOptions {
  /** What the axis shows. */
  label?: string;
  /** Makes it logarithmic. */
  log?: boolean;
  /** Its ends. Default: those of the data. */
  range?: readonly number[];
}

/** An axis with its shorthand expanded and its defaults filled in. */
export function checkAxis(
  check: Checker,
  field: string,
  given: string | AxisOptions | undefined,
  defaults: AxisOptions = {},
): AxisOptions & { label: string } {
  const options = typeof given === "string" ? { label: given } : (given ?? {});
  const axis = { label: field, ...defaults, ...check.options(field, options, ["label", "log", "range"]) };
  check.text(`${field}.label`, axis.label);
  if (axis.range) check.interval(`${field}.range`, axis.range);
  if (axis.range && axis.log) check.numbers(`${field}.range`, axis.range, { above: 0 });
  return axis;
}

/** The least and the greatest of the finite values. */
export function extent(values: Iterable<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return [low, high];
}

/** Ticks at powers of ten from 10^low to 10^high, labelled as such. */
export function powersOfTen(low: number, high: number): Spec {
  const stride = Math.max(1, Math.ceil((high - low) / 8));
  const exponents = indices(high - low + 1).map((k) => low + k);
  const labels = JSON.stringify(exponents.map((e) => `10${superscript(e)}`));
  return {
    values: exponents.filter((e) => e % stride === 0).map((e) => Number(`1e${e}`)),
    labelExpr: `${labels}[round(log(datum.value) / LN10) - (${low})]`,
  };
}

/** A number format that suits values between the two ends. */
export function tickFormat(low: number, high: number): string {
  const size = Math.max(Math.abs(low), Math.abs(high));
  return size > 0 && (size < 0.01 || size >= 1e6) ? ".3~e" : "~f";
}

/** The Vega-Lite encoding of `field` on an axis that must hold the values. */
export function axisEncoding(field: "x" | "y", axis: AxisOptions, values: readonly number[]): Spec {
  const [least, greatest] = axis.range ?? extent(values);
  const common = { field, type: "quantitative", title: axis.label };
  const distinct = [...new Set(values.filter(Number.isFinite))].sort((a, b) => a - b);
  const few = field === "x" && distinct.length <= 12;
  if (!axis.log) {
    const whole = distinct.every(Number.isInteger);
    const free = field === "y" ? { nice: true, padding: 4 } : { nice: false, padding: few ? 10 : 0 };
    const format = tickFormat(least, greatest);
    return {
      ...common,
      scale: { zero: false, ...(axis.range ? { domain: axis.range, nice: false } : free) },
      axis: { tickCount: 6, ...(format !== "~f" && { format }), ...(whole && { tickMinStep: 1 }) },
    };
  }
  const [low, high] = least <= greatest ? [least, greatest].map(Math.log10) : [-1, 0];
  // A short sweep of sizes reads best with ticks at those sizes.
  if (few && !axis.range && distinct.length > 0 && high - low < 3.2) {
    const margin = 1.02 + 0.08 * (high - low);
    return {
      ...common,
      scale: { type: "log", domain: [least / margin, greatest * margin], nice: false },
      axis: { values: distinct, format: least < 1e-3 ? ".1~e" : least < 1 ? ".3~g" : "~f", labelOverlap: "greedy", labelFlush: false },
    };
  }
  const first = Math.floor(low + 1e-9);
  const last = Math.max(Math.ceil(high - 1e-9), first + 1);
  const domain = axis.range ?? [first, last].map((e) => Number(`1e${e}`));
  return { ...common, scale: { type: "log", domain, nice: false }, axis: powersOfTen(first, last) };
}
