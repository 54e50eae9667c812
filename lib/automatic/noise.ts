import { blocks } from "./scheme.js";
import { type Span, ulp } from "./span.js";

const samples = 14;

/**
 * Writes the scatter of a function about a smooth curve near the middle of a step: its own rounding errors, and those
 * of its time. No step, however short, gets below that. `sample` takes the offset from the step's start.
 */
export function measureNoise(
  step: Span,
  sample: (offset: number, out: Float64Array) => void,
  out: Float64Array,
): void {
  const size = out.length;
  const grain = ulp(step.last);
  // The spacing is no multiple of the grain, so that each time is rounded differently.
  const spacing = grain * (Math.floor((1e-5 * step.length) / grain) + 1.382);
  const values = new Float64Array(samples * size);
  blocks(values, size).forEach((value, k) => sample(0.4 * step.length + k * spacing, value));
  for (let i = 0; i < size; i++) {
    const column = Float64Array.from({ length: samples }, (_, k) => values[k * size + i]);
    const level = 1 + Math.abs(column[0]);
    for (let order = 1; order <= 4; order++) {
      for (let k = 0; k < samples - order; k++) column[k] = column[k + 1] - column[k];
    }
    // The median fourth difference ignores a single jump. For independent errors it is 6 times their size.
    const noise =
      column
        .subarray(0, samples - 4)
        .map(Math.abs)
        .sort()[5] / 4;
    // Large scatter between times that are far apart is an oscillation, which shorter steps will resolve.
    out[i] = noise < 1e-6 * level || spacing < 16 * grain ? noise : 0;
  }
}
