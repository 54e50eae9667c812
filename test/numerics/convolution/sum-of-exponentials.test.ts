import { expect, it } from "vitest";
import { adaptiveIntegral } from "../../../lib/numerics/quadrature/adaptive-quadrature.js";
import { legendrePolynomials } from "../../../lib/numerics/approximation/polynomials.js";
import {
  exponentialMoments,
  fastestMode,
  modeRate,
  powerExponentials,
} from "../../../lib/numerics/convolution/sum-of-exponentials.js";
import { gamma } from "../../../lib/numerics/special/classical.js";

it("a sum of exponentials gives a power to rounding, for exponents near 0 and 1 too", () => {
  for (const exponent of [1e-3, 0.3, 0.5, 0.999]) {
    const kernel = powerExponentials(1 - exponent);
    const slowest = kernel.slowest(1e4);
    for (let t = 1e-9; t <= 1e4; t *= 1.7) {
      let sum = kernel.weightBelow(slowest);
      for (let l = slowest; l <= fastestMode(t); l++)
        sum += kernel.weight(l) * Math.exp(-modeRate(l) * t);
      expect(Math.abs(sum * gamma(1 - exponent) * t ** exponent - 1)).toBeLessThan(1e-14);
    }
  }
});

it("the moments of an exponential agree with quadrature", () => {
  for (const z of [1e-9, 0.3, 20, 1000, 1100, 1e5]) {
    const moments = new Float64Array(16);
    exponentialMoments(z, moments);
    const { value } = adaptiveIntegral({ interval: [0, 1], size: 16 }, (x, out, lag) => {
      legendrePolynomials(x, out);
      out.forEach((p, k) => (out[k] = p * Math.exp(-z * lag)));
    });
    moments.forEach((m, k) => expect(Math.abs(m - value[k]) / value[0]).toBeLessThan(1e-13));
  }
});
