import { staysFinite } from "./probe.js";
import { after, before, between, instant, type Span, timeIn, ulp } from "./span.js";

/** A user's function of time, with everything else held fixed. */
export type TimeFunction = (t: number, out: Float64Array) => void;

/**
 * Evaluates a user's function at times that lie between two numbers, by interpolation. Just after a time such as
 * 1000, rounding turns √(t − 1000) into a staircase; so a power at the last breakpoint is found and followed.
 */
export class Sampler {
  private origin = 0;
  /** For each component, the γ in A + B (t − origin)^γ; absent if all are smooth. */
  private exponents?: Float64Array;
  private readonly neighbour: Float64Array;

  /** A smooth function is interpolated only if `always`, since an integral averages the rounding away. */
  constructor(
    size: number,
    private readonly tolerance: number,
    private readonly always: boolean,
  ) {
    this.neighbour = new Float64Array(size);
  }

  /** Whether the function has a singular power at the last breakpoint. */
  get singular(): boolean {
    return this.exponents !== undefined;
  }

  /** Reads the powers at a breakpoint from the values 1, 2 and 4 times `reach` numbers after it, if that is before `stop`. */
  restart(origin: number, stop: number, reach: number, f: TimeFunction): void {
    this.origin = origin;
    this.exponents = undefined;
    const unit = reach * ulp(origin);
    if (origin === 0 || origin + 4 * unit >= stop) return;
    const values = [1, 2, 4].map(() => new Float64Array(this.neighbour.length));
    if (!staysFinite(() => values.forEach((out, k) => f(origin + unit * 2 ** k, out)))) return;
    const [first, second, third] = values;
    const exponents = first.map((value, i) => {
      const exponent = Math.log2((third[i] - second[i]) / (second[i] - value));
      const clear = Math.abs(second[i] - value) > 1e-13 * Math.abs(value) + 100 * unit;
      return clear && exponent > -1 && exponent < 0.95 ? exponent || Number.EPSILON : 1;
    });
    if (exponents.some((exponent) => exponent < 1)) this.exponents = exponents;
  }

  /** Writes f at the time `offset` after the start of a step. */
  sample(step: Span, offset: number, f: TimeFunction, out: Float64Array): void {
    const { neighbour, exponents, origin } = this;
    const t = timeIn(step, offset);
    f(t, out);
    const shows = Number.EPSILON * Math.abs(t) > 0.02 * this.tolerance * step.length;
    if (!shows || !(exponents || (this.always && step.first < step.last))) return;
    const excess = step.start.hi - t + (step.start.lo + offset);
    const backwards = t > step.first && (excess < 0 || t === step.last);
    const other =
      backwards || (excess < 0 && t - origin < 64 * ulp(t) && before(t) > origin)
        ? before(t)
        : after(t);
    f(other, neighbour);
    const x = t - origin;
    const wanted = between(instant(origin), step.start) + offset;
    const logWanted = wanted < x / 2 ? Math.log(wanted / x) : Math.log1p(excess / x);
    for (let i = 0; i < out.length; i++) {
      const power = exponents?.[i] ?? 1;
      const share =
        power === 1
          ? excess / (other - t)
          : Math.expm1(power * logWanted) / Math.expm1(power * Math.log1p((other - t) / x));
      out[i] += share * (neighbour[i] - out[i]);
    }
  }
}
