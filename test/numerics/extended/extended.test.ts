import { Decimal } from "decimal.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { extended } from "../../../lib/numerics/extended/extended.js";
import { gaussLegendreExtended } from "../../../lib/numerics/extended/gauss.js";
import { dotExtended, factorExtended } from "../../../lib/numerics/extended/linear.js";

const Big = Decimal.clone({ precision: 60 });
const big = (x) => new Big(x.hi.toExponential(70)).add(x.lo.toExponential(70));
const relative = (x, reference) => big(x).div(reference).sub(1).abs().toNumber();
const settings = { seed: 5, numRuns: 60 };

/** Numbers that fill both halves, spread evenly over a range. */
const between = (low, high) =>
  fc.integer({ min: 1, max: 1e9 + 6 }).map((k) =>
    extended(k)
      .div(1e9 + 7)
      .mul(high - low)
      .add(low),
  );

test.each(["add", "sub", "mul", "div"])("%s agrees with 60-digit decimals to 31 digits", (name) => {
  const agrees = (x, y) => relative(x[name](y), big(x)[name](big(y))) < 1e-31;
  fc.assert(fc.property(between(-9, 9), between(-700, 800), agrees), settings);
});

test("a difference keeps its relative accuracy under cancellation", () => {
  const x = extended(1).div(3);
  const y = x.add(extended(1e-20).div(7));
  expect(relative(y.sub(x), big(y).sub(big(x)))).toBeLessThan(1e-31);
});

test.each([
  ["sqrt", 0, 1e6, 1e-31],
  ["exp", -3, 3, 1e-31],
  ["exp", -300, 300, 1e-29],
  ["log", 2, 1e9, 1e-31],
  ["log", 0, 0.5, 1e-31],
])("%s on [%d, %d] has a relative error below %d", (name, low, high, bound) => {
  const agrees = (x) => relative(x[name](), big(x)[name === "log" ? "ln" : name]()) < bound;
  fc.assert(fc.property(between(low, high), agrees), settings);
});

test.each(["sin", "cos"])("%s is right in every quadrant", (name) => {
  const agrees = (x) => big(x[name]()).sub(big(x)[name]()).abs().lt(3e-31);
  fc.assert(fc.property(between(-10, 10), agrees), settings);
});

test("powers take real exponents, and integer ones for a negative base", () => {
  const agrees = (x, p) => relative(x.pow(p), big(x).pow(big(p))) < 1e-30;
  fc.assert(fc.property(between(0.1, 9), between(-4, 4), agrees), settings);
  expect(relative(extended(-3).pow(-7), new Big(-3).pow(-7))).toBeLessThan(1e-31);
  expect(extended(0).pow(0.5).toNumber()).toBe(0);
});

test("Γ agrees with Stirling's series summed far out in decimals", () => {
  const reference = (x) => {
    let [z, product] = [big(x), new Big(1)];
    while (z.lt(2000)) [z, product] = [z.add(1), product.mul(z)];
    const tail = [12, -360, 1260, -1680, 1188].map((d, k) => z.pow(-2 * k - 1).div(d));
    const root = Big.acos(-1).mul(2).sqrt();
    return Big.sum(z.sub(0.5).mul(z.ln()), z.neg(), ...tail)
      .exp()
      .mul(root)
      .div(product);
  };
  for (const thirds of [0.01, 1, 1.5, 3, 5.9, 20, 301]) {
    const x = extended(thirds).div(3);
    expect(relative(x.gamma(), reference(x))).toBeLessThan(2e-30);
  }
});

test("the decimal form has 31 correct digits", () => {
  const agrees = (x) => String(x) === big(x).toExponential(30).replace("e+", "e");
  fc.assert(fc.property(between(-50, 50), agrees), settings);
  expect(String(extended(1).sub(1e-20))).toBe("9.999999999999999999900000000000e-1");
});

test("arguments outside a domain, and division by zero, raise errors", () => {
  expect(() => extended(NaN)).toThrow(/finite number/);
  for (const name of ["sqrt", "log", "gamma"]) expect(() => extended(-1)[name]()).toThrow(name);
  expect(() => extended(-1).pow(0.5)).toThrow(/positive/);
  expect(() => extended(1).div(0).toNumber()).toThrow(/divided by zero/);
});

test("LU solves the Hilbert system of size 14, which double precision cannot", () => {
  const ones = new Array(14).fill(1);
  const hilbert = ones.map((_, i) => ones.map((_, j) => extended(1).div(i + j + 1)));
  const x = factorExtended(hilbert)(hilbert.map((row) => dotExtended(row, ones)));
  for (const value of x) expect(Math.abs(value.sub(1).hi)).toBeLessThan(1e-12);
  expect(factorExtended([ones, ones].map((row) => row.slice(0, 2).map(extended)))).toBeUndefined();
});

test("the extended Gauss rule integrates its highest power to 30 digits", () => {
  const { nodes, weights } = gaussLegendreExtended(12);
  const integral = dotExtended(
    weights,
    nodes.map((x) => x.pow(23)),
  );
  expect(relative(integral, new Big(1).div(24))).toBeLessThan(1e-30);
});
