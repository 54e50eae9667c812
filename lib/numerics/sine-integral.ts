import stdlibSici from "@stdlib/math-base-special-sici";

/** The sine integral Si(x) = ∫₀ˣ sin(s)/s ds. */
export function sineIntegral(x: number): number {
  return stdlibSici(x)[0];
}
