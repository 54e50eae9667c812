import stdlibBesselJ0 from "@stdlib/math-base-special-besselj0";
import stdlibBeta from "@stdlib/math-base-special-beta";
import stdlibErfc from "@stdlib/math-base-special-erfc";
import stdlibErfcx from "@stdlib/math-base-special-erfcx";
import stdlibGamma from "@stdlib/math-base-special-gamma";
import stdlibLogGamma from "@stdlib/math-base-special-gammaln";
import stdlibSici from "@stdlib/math-base-special-sici";
import { describe, VolterraError } from "../../base/errors.js";

function defined(name: string, value: number, domain: string, ...args: number[]): number {
  if (!Number.isNaN(value)) return value;
  const call = `${name}(${args.map(describe).join(", ")})`;
  throw new VolterraError("invalid-argument", `${call} is not defined: it needs ${domain}.`);
}

/** The gamma function Γ(x). The poles 0, −1, −2, … raise an error. */
export function gamma(x: number): number {
  const value = x === 0 ? NaN : stdlibGamma(x);
  return defined("gamma", value, "a number other than 0, −1, −2, …", x);
}

/** 1/Γ(x), which is 0 at the poles of Γ. */
export function reciprocalGamma(x: number): number {
  return x <= 0 && Number.isInteger(x) ? 0 : 1 / gamma(x);
}

/** ln |Γ(x)|, which stays finite where Γ overflows. */
export function logGamma(x: number): number {
  return defined("logGamma", stdlibLogGamma(x), "a number", x);
}

/** Euler's beta function B(a, b) = Γ(a)Γ(b)/Γ(a + b), for positive arguments. */
export function beta(a: number, b: number): number {
  return defined("beta", a > 0 && b > 0 ? stdlibBeta(a, b) : NaN, "positive numbers", a, b);
}

/** The complementary error function, 1 − erf x. */
export function erfc(x: number): number {
  return defined("erfc", stdlibErfc(x), "a number", x);
}

/** The scaled complementary error function, exp(x²) erfc x. */
export function erfcx(x: number): number {
  return defined("erfcx", stdlibErfcx(x), "a number", x);
}

/** The Bessel function J₀(x). */
export function besselJ0(x: number): number {
  return defined("besselJ0", stdlibBesselJ0(x), "a number", x);
}

/** The sine integral Si(x) = ∫₀ˣ sin(s)/s ds. */
export function sineIntegral(x: number): number {
  return stdlibSici(x)[0];
}
