import { allocate, checkTotalStorage } from "../../base/limits.js";
import {
  ConvolutionHistory,
  historyStorage,
} from "../../numerics/convolution/convolution-history.js";
import {
  fastestMode,
  modeRate,
  powerExponentials,
} from "../../numerics/convolution/sum-of-exponentials.js";
import type { Rule } from "../../numerics/quadrature/gauss.js";
import { gaussFromDiscrete } from "../../numerics/quadrature/stieltjes.js";
import { gamma } from "../../numerics/special/classical.js";
import { indices } from "../../numerics/vectors.js";

/** The sums Sₙ = Σ_{k<n} ((n − k)h)^(−singularity) fₖ of vectors f₀, f₁, … that arrive one at a time. */
export interface PowerHistory {
  /** Appends the next vector. */
  push(f: Float64Array): void;
  /** Adds Sₙ, where n counts the vectors so far, to `out` from `offset` on. */
  addTo(out: Float64Array, offset: number): void;
}

/** The weight, and the extent of the history: `steps` vectors of `size` numbers. */
interface Extent {
  singularity: number;
  h: number;
  steps: number;
  size: number;
}

/** A history with a power weight, kept in one of two ways. */
export function powerHistory(way: "exponentials" | "direct", extent: Extent): PowerHistory {
  const { singularity, h, steps, size } = extent;
  if (way === "exponentials" && singularity >= 0) return exponentialHistory(extent);
  // An equation has up to two histories, beside its path and its Wiener process.
  checkTotalStorage(2 * (historyStorage(steps, size) + steps * size));
  const weights = allocate(steps + 1, 1).map((_, lag) => lag && (lag * h) ** -singularity);
  return new ConvolutionHistory(weights, size);
}

/** With the weight as Σ wₗ e^(−λₗ t), each mode obeys Pₗ ← e^(−λₗh)(Pₗ + f), and S = Σ wₗ Pₗ. */
function exponentialHistory({ singularity, h, steps, size }: Extent): PowerHistory {
  const { nodes: rates, weights } = modes(singularity, steps);
  const scale = h ** -singularity;
  // The loss 1 − e^(−λh) keeps its digits for slow modes, so that rounding does not grow with the steps.
  const losses = rates.map((rate) => -Math.expm1(-rate));
  const count = rates.length;
  const p = allocate(count, size);
  const sums = new Float64Array(size);
  return {
    push(f) {
      for (let i = 0; i < size; i++) {
        const [value, first] = [f[i], i * count];
        let sum = 0;
        for (let l = 0; l < count; l++) {
          const raised = p[first + l] + value;
          sum += weights[l] * (p[first + l] = raised - losses[l] * raised);
        }
        sums[i] = scale * sum;
      }
    },
    addTo(out, offset) {
      for (let i = 0; i < size; i++) out[offset + i] += sums[i];
    },
  };
}

/** A Gauss rule of this size in λ integrates e^(−λt) to rounding while λt ≤ 1. */
const slowModes = 7;
/** Monte Carlo runs ask for the same few rules again and again. */
const known = new Map<string, Rule>();

/** The rates (as nodes) and weights of the exponentials that sum to lag^(−singularity), for lags from 1 to `steps`. */
function modes(singularity: number, steps: number): Rule {
  const order = 1 - singularity;
  if (order === 1) return { nodes: Float64Array.of(0), weights: Float64Array.of(1) };
  const key = `${singularity} ${steps}`;
  const cached = known.get(key);
  if (cached) return cached;

  const kernel = powerExponentials(order);
  const slowest = kernel.slowest(steps);
  const all = indices(fastestMode(1) - slowest + 1).map((k) => slowest + k);
  const [slow, fast] = [true, false].map((side) =>
    all.filter((l) => modeRate(l) * steps <= 1 === side),
  );
  // Most modes barely decay over the whole interval, and the Gauss rule of their weights stands in for them.
  const merged = gaussFromDiscrete(slowModes, {
    nodes: Float64Array.of(0, ...slow.map((l) => modeRate(l) * steps)),
    weights: Float64Array.of(kernel.weightBelow(slowest), ...slow.map(kernel.weight)),
  });
  const rule = {
    nodes: Float64Array.of(...merged.nodes.map((x) => x / steps), ...fast.map(modeRate)),
    weights: Float64Array.of(...merged.weights, ...fast.map(kernel.weight)).map(
      (w) => w * gamma(order),
    ),
  };
  if (known.size >= 100) known.clear();
  known.set(key, rule);
  return rule;
}
