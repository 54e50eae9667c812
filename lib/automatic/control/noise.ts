import { staysFinite } from "../probe.js";
import { blocks } from "../scheme.js";
import { type Span, ulp } from "../span.js";
import type { Setting } from "../term.js";

/** The errors of a step may be this many times the noise in its data. */
export const noiseMargin = 10;
const samples = 14;

/**
 * Writes the scatter of a function about a smooth curve near the middle of a step: its own rounding errors, and those
 * of its time. No step, however short, gets below that. `sample` takes an offset from the start of a span.
 */
export function measureNoise(
  { interval }: Setting,
  step: Span,
  sample: (span: Span, offset: number, out: Float64Array) => void,
  out: Float64Array,
): void {
  const size = out.length;
  const grain = ulp(step.last);
  // The samples may run past the end of a step that is only a few numbers long.
  const span = {
    ...step,
    last: Math.max(step.last, Math.min(step.last + 32 * grain, interval[1])),
  };
  // The spacing is no multiple of the grain, so that each time is rounded differently.
  const spacing = grain * (Math.floor((1e-5 * step.length) / grain) + 1.382);
  const values = new Float64Array(samples * size);
  const finite = staysFinite(() =>
    blocks(values, size).forEach((value, k) =>
      sample(span, 0.4 * step.length + k * spacing, value),
    ),
  );
  if (!finite) return void out.fill(0);
  const column = new Float64Array(samples);
  const differences = column.subarray(0, samples - 4);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < samples; k++) column[k] = values[k * size + i];
    for (let order = 1; order <= 4; order++) {
      for (let k = 0; k < samples - order; k++) column[k] = column[k + 1] - column[k];
    }
    for (let k = 0; k < differences.length; k++) differences[k] = Math.abs(differences[k]);
    // The median fourth difference ignores a single jump. For independent errors it is about 6 times their size.
    const noise = differences.sort()[5] / 4;
    // Large scatter between times that are far apart is an oscillation, which shorter steps will resolve.
    out[i] = noise < 1e-6 * (1 + Math.abs(values[i])) || spacing < 16 * grain ? noise : 0;
  }
}

/** Learns noise from a source that cannot be probed: small errors that stay level while a step shrinks. */
export class Plateau {
  /** The noise, as a share of 1 + |y|. */
  level = 0;
  /** The errors of the attempts at the present step. The first step has none, since a singularity looks the same. */
  private attempts?: number[];

  constructor(private readonly allowed: number) {}

  reject(error: number): void {
    const { attempts } = this;
    if (!attempts || attempts.push(error) !== 4) return;
    const [first] = attempts;
    const highest = Math.max(...attempts);
    const isLevel = error > 0.4 * first && highest < 5 * first;
    if (isLevel && first > this.allowed && highest < 1e-7)
      this.level = Math.max(this.level, highest / 4);
  }

  accept(): void {
    this.attempts = [];
  }
}
