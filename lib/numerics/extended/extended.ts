import { Checker } from "../../base/checks.js";
import { VolterraError } from "../../base/errors.js";

/** A number in either precision. A double stands for exactly itself, so write a third as `extended(1).div(3)`. */
export type Real = Extended | number;

/**
 * A double-double number: the unevaluated sum hi + lo, with about 31 digits and the range of a double.
 * It is immutable. The arithmetic is Dekker's; the functions are good to about 30 digits at moderate arguments.
 */
export class Extended {
  /** The nearest double. */
  declare readonly hi: number;
  /** What the nearest double leaves out. */
  declare readonly lo: number;

  /** The sum of two doubles, the second no larger than the first. */
  constructor(larger: number, smaller = 0) {
    this.hi = larger + smaller;
    this.lo = smaller - (this.hi - larger);
  }

  /** this + x. */
  add(x: Real): Extended {
    return typeof x === "number" ? sum(this, x, 0) : sum(this, x.hi, x.lo);
  }

  /** this − x. */
  sub(x: Real): Extended {
    return typeof x === "number" ? sum(this, -x, 0) : sum(this, -x.hi, -x.lo);
  }

  /** this · x. */
  mul(x: Real): Extended {
    const hi = typeof x === "number" ? x : x.hi;
    const lo = typeof x === "number" ? 0 : x.lo;
    return new Extended(this.hi * hi, productError(this.hi, hi) + (this.hi * lo + this.lo * hi));
  }

  /** this / x. */
  div(x: Real): Extended {
    const divisor = lift(x);
    const quotient = this.hi / divisor.hi;
    return new Extended(quotient, this.sub(divisor.mul(quotient)).hi / divisor.hi);
  }

  /** −this. */
  neg(): Extended {
    return new Extended(-this.hi, -this.lo);
  }

  /** The square root. */
  sqrt(): Extended {
    if (this.hi === 0) return this;
    const root = new Extended(Math.sqrt(positive("sqrt", this)));
    return root.add(this.sub(root.mul(root)).hi / (2 * root.hi));
  }

  /** this to a power, which must be an integer if this is negative. */
  pow(exponent: Real): Extended {
    const { hi: n, lo } = lift(exponent);
    if (!Number.isInteger(n) || lo !== 0) {
      if (this.hi === 0 && n > 0) return this;
      positive("pow", this);
      return this.log().mul(exponent).exp();
    }
    if (n <= 0) return n === 0 ? one : one.div(this.pow(-n));
    const half = this.pow(Math.floor(n / 2));
    return n % 2 ? half.mul(half).mul(this) : half.mul(half);
  }

  /** The exponential. */
  exp(): Extended {
    if (this.hi < -745) return zero;
    const doublings = Math.round(this.hi / ln2.hi);
    const r = this.sub(ln2.mul(doublings)).mul(1 / 64);
    // eʳ − 1 by its series, then squared six times in that form, which keeps its small digits.
    let excess = zero;
    for (let k = 12; k >= 1; k--) excess = excess.add(1).mul(r).div(k);
    for (let k = 0; k < 6; k++) excess = excess.mul(excess.add(2));
    return excess.add(1).mul(2 ** doublings);
  }

  /** The natural logarithm. */
  log(): Extended {
    const guess = new Extended(Math.log(positive("log", this)));
    const d = this.mul(guess.neg().exp()).sub(1);
    return guess.add(d).sub(d.hi ** 2 / 2);
  }

  /** The sine. */
  sin(): Extended {
    return shiftedSine(this, 0);
  }

  /** The cosine. */
  cos(): Extended {
    return shiftedSine(this, 1);
  }

  /** The gamma function, for arguments above 0 and below 160. */
  gamma(): Extended {
    new Checker("gamma").number("the argument", this.hi, { above: 0, below: 160 });
    const whole = Math.floor(this.hi);
    const x = this.sub(whole).add(1);
    let value = x.sub(1).mul(logCutoff).exp().mul(gammaSeries(x)).div(gammaSeries(one));
    for (let k = 1; k < whole; k++) value = value.mul(this.sub(k));
    return whole === 0 ? value.div(this) : value;
  }

  /** The nearest double. An overflow or a division by zero on the way raises an error here. */
  toNumber(): number {
    if (Number.isFinite(this.hi)) return this.hi;
    throw new VolterraError("non-finite", "An extended number overflowed or was divided by zero.");
  }

  /** The number to 31 digits, in exponential notation. */
  toString(): string {
    if (!Number.isFinite(this.hi) || this.hi === 0) return String(this.hi);
    // Both halves become integers in units of the 61st digit.
    const unit = Number(this.hi.toExponential(60).split("e")[1]) - 60;
    const scaled = (x: number): bigint => {
      const [mantissa, exponent] = x.toExponential(60).split("e");
      return x ? BigInt(mantissa.replace(".", "")) / 10n ** BigInt(unit + 60 - +exponent) : 0n;
    };
    const sign = Math.sign(this.hi);
    const exact = scaled(sign * this.hi) + scaled(sign * this.lo);
    const digits = String(exact + 5n * 10n ** BigInt(String(exact).length - 32));
    return `${sign < 0 ? "-" : ""}${digits[0]}.${digits.slice(1, 31)}e${unit + digits.length - 1}`;
  }
}

/**
 * A number with about 31 digits, whose arithmetic is by methods.
 *
 * @example extended(1).div(3).gamma().toString()
 */
export function extended(x: Real): Extended {
  return x instanceof Extended ? x : new Extended(new Checker("extended").number("x", x));
}

/** 0 in extended precision. */
export const zero = new Extended(0);
/** 1 in extended precision. */
export const one = new Extended(1);

const ln2 = new Extended(Math.LN2, 2.3190468138462996e-17);
const halfPi = new Extended(Math.PI / 2, 6.123233995736766e-17);

function lift(x: Real): Extended {
  return typeof x === "number" ? new Extended(x) : x;
}

function positive(name: string, x: Extended): number {
  return x.hi > 0 ? x.hi : new Checker(name).fail("the argument", x.hi, "positive");
}

/** a + b − fl(a + b), exactly (Knuth). */
function sumError(a: number, b: number): number {
  const part = a + b - a;
  return a - (a + b - part) + (b - part);
}

/** ab − fl(ab), exactly, from halves of 26 bits (Dekker). */
function productError(a: number, b: number): number {
  const aHigh = 134217729 * a - (134217729 * a - a);
  const bHigh = 134217729 * b - (134217729 * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

function sum(x: Extended, hi: number, lo: number): Extended {
  const high = x.hi + hi;
  const carry = sumError(x.hi, hi) + (x.lo + lo);
  return new Extended(high + carry, carry - (high + carry - high) + sumError(x.lo, lo));
}

/** sin(x + quarters · π/2). */
function shiftedSine(x: Extended, quarters: number): Extended {
  const turns = Math.round(x.hi / halfPi.hi);
  const r = x.sub(halfPi.mul(turns));
  const quadrant = ((turns % 4) + 4 + quarters) % 4;
  const square = r.mul(r);
  let series = one;
  for (let k = quadrant % 2 ? 28 : 29; k > 1; k -= 2) {
    series = one.sub(series.mul(square).div(k * (k - 1)));
  }
  const value = quadrant % 2 ? series : series.mul(r);
  return quadrant < 2 ? value : value.neg();
}

// For x in [1, 2], Euler's integral past s = 82 is below rounding, and the rest is 82ˣ e⁻⁸² Σ 82ᵏ/(x(x + 1)…(x + k)).
const cutoff = 82;
const logCutoff = new Extended(cutoff).log();

function gammaSeries(x: Extended): Extended {
  let series = zero;
  for (let k = 220; k >= 0; k--) series = series.mul(cutoff).add(1).div(x.add(k));
  return series;
}
