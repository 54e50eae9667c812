import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import { allocate } from "../base/limits.js";

/** A stream of standard normal variates, by Marsaglia's polar method. */
function normalVariates(seed: number): () => number {
  // The Mersenne twister mixes its seed, so that consecutive seeds give unrelated streams.
  const generator = mersenne(seed);
  let spare = NaN;
  return () => {
    const kept = spare;
    spare = NaN;
    if (!Number.isNaN(kept)) return kept;
    for (;;) {
      const x = 2 * uniformFloat64(generator) - 1;
      const y = 2 * uniformFloat64(generator) - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      spare = scale * y;
      return scale * x;
    }
  };
}

/**
 * The values of `size` independent Wiener processes at steps + 1 equally spaced times of [0, length], time after
 * time. Midpoints are filled in level by level (Lévy's construction), so doubling the steps refines the same path.
 */
export function wienerPath(
  seed: number,
  steps: number,
  length: number,
  size: number,
): Float64Array {
  const normal = normalVariates(seed);
  const w = allocate(steps + 1, size);
  const h = length / steps;
  let span = 1;
  while (steps % (2 * span) === 0) span *= 2;
  for (let k = span; k <= steps; k += span) {
    for (let i = k * size; i < (k + 1) * size; i++) {
      w[i] = w[i - span * size] + Math.sqrt(span * h) * normal();
    }
  }
  for (span /= 2; span >= 1; span /= 2) {
    const deviation = Math.sqrt((span * h) / 2);
    for (let k = span; k < steps; k += 2 * span) {
      for (let i = k * size; i < (k + 1) * size; i++) {
        w[i] = (w[i - span * size] + w[i + span * size]) / 2 + deviation * normal();
      }
    }
  }
  return w;
}
