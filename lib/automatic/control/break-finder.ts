import { maxNorm } from "../../numerics/vectors.js";
import type { TimeFunction } from "../sampler.js";
import { blocks } from "../scheme.js";
import { type Span, ulp } from "../span.js";

/** Each round looks at this many parts of its window, and keeps two. */
const parts = 8;

/**
 * The time of a jump, kink or cusp of f inside a step, or undefined if none stands out. The window closes in on the
 * largest second difference, which falls sixteenfold a round where f is smooth, fourfold at a kink, and not at a jump.
 */
export function findBreak(step: Span, size: number, f: TimeFunction): number | undefined {
  const values = blocks(new Float64Array((parts + 1) * size), size);
  let [low, high] = [step.first, step.last];
  let previous = 0;
  for (let round = 0, smooth = 0; high - low > parts * ulp(high) && round < 40; round++) {
    const times = values.map((_, k) => (k === parts ? high : low + ((high - low) * k) / parts));
    values.forEach((out, k) => f(times[k], out));
    const bends = values
      .slice(2)
      .map((next, k) => maxNorm(next.map((v, i) => v - 2 * values[k + 1][i] + values[k][i])));
    const bend = Math.max(...bends);
    // A kink is placed well enough once it is lost in rounding.
    if (bend <= 16 * Number.EPSILON * maxNorm(values[0]))
      return round > 6 ? plainest(low, high, step) : undefined;
    smooth = bend < previous / 10 ? smooth + 1 : 0;
    // A singularity at the very start is left to the step control.
    if (smooth === 2 || (round === 3 && low === step.first)) return undefined;
    const k = bends.indexOf(bend);
    [low, high, previous] = [times[k], times[k + 2], bend];
  }
  // Only a jump now differs much between neighbouring numbers.
  const [left, middle, right] = values;
  f(low, left);
  f(high, right);
  const gap = (u: Float64Array, v: Float64Array): number => maxNorm(u.map((x, i) => x - v[i]));
  const [whole, from, to] = [gap(left, right), low, high];
  for (let t = (low + high) / 2, k = 0; t > low && t < high && k < 8; t = (low + high) / 2, k++) {
    f(t, middle);
    const isLeft = gap(left, middle) > gap(middle, right);
    (isLeft ? right : left).set(middle);
    [low, high] = isLeft ? [low, t] : [t, high];
  }
  const isJump = Math.abs(gap(left, right) - whole) < 0.01 * whole;
  return isJump ? plainest(low, high, step) : plainest(from, to, step);
}

/** The number with the fewest digits in a window, which is the one that a user wrote; if it is inside the step. */
function plainest(low: number, high: number, step: Span): number | undefined {
  let t = 0;
  for (let digits = 1; digits <= 17 && !(t >= low && t <= high); digits++) {
    const rounded = [(low + high) / 2, low, high].map((x) => Number(x.toPrecision(digits)));
    t = rounded.find((x) => x >= low && x <= high) ?? NaN;
  }
  const margin = 64 * ulp(t);
  return t > step.first + margin && t < step.last - margin ? t : undefined;
}
