import { Decimal } from "decimal.js";
import { describe, expect, it } from "vitest";
import { mittagLeffler } from "../../../lib/numerics/special/mittag-leffler.js";
import { erfcx, gamma } from "../../../lib/numerics/special/classical.js";

const Big = Decimal.clone({ precision: 60 });

/** Γ(x) for x > 0 from the series of the lower incomplete function, cut off at 150. */
function bigGamma(x: Decimal) {
  let term = new Big(1).div(x);
  let sum = term;
  for (let k = 1; k < 450; k++) sum = sum.plus((term = term.times(150).div(x.plus(k))));
  return sum.times(new Big(150).ln().times(x).minus(150).exp());
}

/** The power series in 60 digits for α = p/q, where Γ(α(k + q) + β) follows from Γ(αk + β). */
function series(p: number, q: number, beta: number) {
  const argument = (k: number) => new Big(p * k).div(q).plus(beta);
  const inverses: Decimal[] = [];
  for (let k = 0; (p * k) / q < 110; k++) {
    let value = k < q ? new Big(1).div(bigGamma(argument(k))) : inverses[k - q];
    for (let j = 0; k >= q && j < p; j++) value = value.div(argument(k - q).plus(j));
    inverses.push(value);
  }
  return (x: number, y: number) => {
    let [re, im] = [new Big(0), new Big(0)];
    for (const c of inverses.toReversed()) {
      [re, im] = [re.times(x).minus(im.times(y)).plus(c), re.times(y).plus(im.times(x))];
    }
    return { re: re.toNumber(), im: im.toNumber() };
  };
}

describe("the Mittag-Leffler function", () => {
  it.each([
    [1, 8, 1],
    [3, 5, 1],
    [3, 5, 0.6],
    [9, 10, 2.5],
    [1, 1, 2],
    [11, 10, 1],
    [7, 4, 0.25],
    [2, 1, 7],
    [7, 2, 1],
    [12, 1, 1.5],
  ])("agrees with its series in 60 digits for α = %i/%i and β = %f", (p, q, beta) => {
    const exact = series(p, q, beta);
    const alpha = p / q;
    for (const radius of [1e-6, 0.1, 1, 1.5, 2.2, 7, 20]) {
      for (const turn of [0, 0.1, alpha / 2, 0.999 * alpha, -alpha, -0.7, 1]) {
        const size = radius ** alpha;
        const re = size * Math.cos(Math.PI * turn);
        const im = turn === 1 ? 0 : size * Math.sin(Math.PI * turn);
        const [value, wanted] = [mittagLeffler({ re, im }, alpha, beta), exact(re, im)];
        const error = Math.hypot(value.re - wanted.re, value.im - wanted.im);
        expect(error / (1 + Math.hypot(wanted.re, wanted.im))).toBeLessThan(1e-13);
      }
    }
  });

  it("keeps its relative accuracy far along the negative axis", () => {
    expect(mittagLeffler(-30, 0.5) / 0.0187958888614167515).toBeCloseTo(1, 14);
    expect(mittagLeffler(-27, 0.5) / 0.02088160799042094).toBeCloseTo(1, 14);
    for (const x of [0.3, 5, 1e3, 1e9, 1e200]) {
      expect(mittagLeffler(-x, 0.5) / erfcx(x)).toBeCloseTo(1, 13);
    }
    expect(mittagLeffler(-1e20, 0.7, 0.7) * 1e40 * gamma(-0.7)).toBeCloseTo(-1, 13);
  });

  it("reduces to the elementary functions", () => {
    for (const x of [0.01, 1, 3, 40]) {
      expect(mittagLeffler(-x * x, 2)).toBeCloseTo(Math.cos(x), 13);
      expect(mittagLeffler(-x * x, 2, 2)).toBeCloseTo(Math.sin(x) / x, 13);
      expect(mittagLeffler(-x, 1, 2)).toBeCloseTo(-Math.expm1(-x) / x, 14);
      expect(mittagLeffler(-x, 1, -1)).toBeCloseTo(x * x * Math.exp(-x), 13);
      expect(mittagLeffler(-x, 1e-9)).toBeCloseTo(1 / (1 + x), 8);
    }
  });

  it("obeys the duplication formula at tiny orders and next to order 1", () => {
    for (const alpha of [0.005, 0.01, 0.49999, 0.5, 0.50001, 0.999999, 1.000001]) {
      for (const x of [0.2, 0.99, 1, 3, 50]) {
        const even = mittagLeffler({ re: 0, im: x }, alpha).re;
        expect(even).toBeCloseTo(mittagLeffler(-x * x, 2 * alpha), 13);
      }
    }
  });

  it("overflows to infinity and refuses bad arguments", () => {
    expect(mittagLeffler(1e6, 0.01)).toBe(Infinity);
    expect(() => mittagLeffler(NaN, 0.5)).toThrow(/z must be/);
    expect(() => mittagLeffler(1, 0)).toThrow(/alpha must be/);
  });
});
