import { describe, expect, it } from "vitest";
import { adaptiveIntegral } from "../../../lib/numerics/quadrature/adaptive-quadrature.js";
import { beta } from "../../../lib/numerics/special/classical.js";

const integral = (specification, f) =>
  adaptiveIntegral(specification, (s, out, lag) => void (out[0] = f(s, lag))).value[0];

describe("adaptive quadrature", () => {
  it("integrates powers that are singular at both ends", () => {
    for (const singularity of [-1.5, 0, 0.5, 0.99]) {
      for (const power of [-0.95, -0.7, 0, 0.01, 0.5, 3]) {
        const exact = beta(1 - singularity, 1 + power) * 2 ** (1 + power - singularity);
        const near = integral({ interval: [0, 2], singularity }, (s) => s ** power);
        expect(Math.abs(near / exact - 1)).toBeLessThan(2e-13);
        if (power < -0.9) continue;
        const far = integral({ interval: [5, 7], singularity }, (s) => (s - 5) ** power);
        expect(Math.abs(far / exact - 1)).toBeLessThan(power < 0 ? 1e-10 : 2e-13);
      }
    }
  });

  it("takes intervals down to the least positive number", () => {
    for (const t of [Number.MIN_VALUE, 1e-310, 1e-290, 1e-279]) {
      const value = integral({ interval: [0, t], singularity: 0.99 }, () => 3);
      expect(value / (300 * t ** (1 - 0.99))).toBeCloseTo(1, 11);
    }
  });

  it("takes a logarithmic weight, and vectors", () => {
    const specification = {
      interval: [0, 4],
      singularity: 0.5,
      logarithmic: true,
      size: 2,
    } as const;
    const { value } = adaptiveIntegral(specification, (_, out, lag) => out.set([1, lag]));
    expect(value[0]).toBeCloseTo(4 * Math.log(4) - 8, 13);
    expect(value[1]).toBeCloseTo((16 / 3) * Math.log(4) - 32 / 9, 13);
  });

  it("finds peaks at either end, jumps and oscillations", () => {
    const interval = [0, 1];
    expect(integral({ interval }, (_, lag) => 1 + 1e8 * Math.exp(-1e8 * lag))).toBeCloseTo(2, 13);
    expect(integral({ interval }, (s) => 1 + 1e8 * Math.exp(-1e8 * s))).toBeCloseTo(2, 13);
    expect(integral({ interval }, (s) => Number(s < 0.50001))).toBeCloseTo(0.50001, 13);
    expect(integral({ interval }, (s) => Math.cos(500 * s))).toBeCloseTo(Math.sin(500) / 500, 13);
  });

  it("throws on an integral that does not exist", () => {
    for (const f of [(s) => 1 / s, (s) => s ** -1.5, (s) => 1 / Math.abs(s - 0.3), () => NaN]) {
      expect(() => integral({ interval: [0, 1] }, f)).toThrow(/did not converge/);
    }
  });
});
