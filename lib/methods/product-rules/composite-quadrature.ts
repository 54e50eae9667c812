import { Checker, checkOptions } from "../../base/checks.js";
import { VolterraError } from "../../base/errors.js";
import { ConvolutionHistory } from "../../numerics/convolution/convolution-history.js";
import { uniformMesh } from "../../numerics/mesh.js";
import {
  backwardWeights,
  lagRow,
  type LagRule,
} from "../../numerics/quadrature/backward-weights.js";
import { guard } from "../../problems/guard.js";
import { frameOf } from "../../problems/problem.js";
import { checkStencil, stencilKeys, type StencilOptions } from "../options/stencil.js";

/** The kernel K(lag) = lag^(−singularity) · convolution(lag), and the rule for it. */
export interface CompositeQuadratureOptions extends StencilOptions {
  /** The times [a, b]. */
  interval: readonly number[];
  /** The exponent of the factor lag^(−singularity), below 1. Default 0. */
  singularity?: number;
  /** The smooth factor of the kernel. Default 1. */
  convolution?: (lag: number) => number;
}

/** A rule for the integrals ∫ₐᵗ K(t − s) f(s) ds at all nodes t of a uniform mesh. */
export interface CompositeQuadrature {
  /** The nodes. */
  readonly mesh: readonly number[];
  /** The weights of f at mesh[0], mesh[1], … in the integral up to mesh[n]. The first few rows reach past n. */
  weights(n: number): number[];
  /** The integrals at all nodes, of a function or of its values on the mesh, in O(N log² N) work. */
  apply(f: ((t: number) => number) | ArrayLike<number>): number[];
}

/**
 * The composite quadrature of order `points` for a convolution (Davis and Noren): on each step f is its
 * polynomial through the newest `points` nodes, and the kernel is integrated in full.
 *
 * @example compositeQuadrature({ interval: [0, 1], steps: 100, points: 4, singularity: 0.5 }).apply(Math.cos)
 */
export function compositeQuadrature(options: CompositeQuadratureOptions): CompositeQuadrature {
  const keys = [...stencilKeys, "interval", "singularity", "convolution"] as const;
  const check = checkOptions("compositeQuadrature", options, keys);
  const frame = frameOf(check, "f", 0);
  const stencil = checkStencil(check, options);
  const [a, b] = check.interval("interval", options.interval);
  const { convolution } = options;
  const rule = backwardWeights({
    ...stencil,
    h: (b - a) / stencil.steps,
    singularity: check.number("singularity", options.singularity ?? 0, { below: 1 }),
    convolution:
      convolution === undefined ? undefined : guard(frame, "convolution", "(lag)", convolution),
  });
  const mesh = Object.freeze(uniformMesh([a, b], stencil.steps));
  return Object.freeze<CompositeQuadrature>({
    mesh,
    weights(n) {
      new Checker("weights").integer("n", n, { min: 0, max: stencil.steps });
      const row = new Float64Array(Math.max(n + 1, rule.start.length));
      lagRow(rule, n, row);
      return Array.from(row);
    },
    apply(f) {
      if (typeof f !== "function") {
        return integrate(rule, new Checker("apply").numbers("f", f, { length: mesh.length }));
      }
      const guarded = guard(frame, "f", "(t)", f);
      const values = mesh.map((t) => guarded(t));
      return integrate(rule, values);
    },
  });
}

function integrate({ byLag, start }: LagRule, f: number[]): number[] {
  const history = new ConvolutionHistory(byLag);
  const sums = new Float64Array(f.length);
  for (let n = 0; n < f.length; n++) {
    history.addTo(sums, n);
    history.push(f, n);
    sums[n] += byLag[0] * f[n];
    for (let j = 0; j < start.length; j++) sums[n] += start[j][n] * f[j];
  }
  if (sums.every(Number.isFinite)) return Array.from(sums);
  throw new VolterraError("non-finite", "apply: the integrals overflow. Scale f or the kernel.");
}
