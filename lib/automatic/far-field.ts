import { ConvolutionHistory } from "../numerics/convolution/convolution-history.js";
import { gaussLegendre } from "../numerics/quadrature/gauss.js";
import { lagrangeBasis } from "../numerics/approximation/lagrange.js";
import { erfc } from "../numerics/special/classical.js";
import { dot, indices } from "../numerics/vectors.js";
import { between, instant, type Span } from "./span.js";
import type { Setting } from "./term.js";

// Lengths here are in grid spacings.

/** The points of the interpolation between the grid and any time. */
const stencil = 16;
/** The longest step that the grid can serve. */
export const longestStep = 32;
/** The far part of the kernel is zero at lags below this, so it never needs the step in hand. */
const silence = longestStep + 2 * stencil;
/** The width of the error function that blends the near part into the far one. */
const blend = 16;
/** The near part is zero at lags above this. */
const nearReach = silence + 12 * blend;
const gridBasis = lagrangeBasis(indices(stencil));

/**
 * A convolution at long lags, where its kernel is smooth on a uniform grid. The past is spread onto the grid, convolved
 * there by FFT, and interpolated at the nodes. The kernel is faded in smoothly, so steps need not fit the grid.
 */
export class FarField {
  /** The lag past which `nearShare` is zero. */
  readonly reach: number;
  private readonly history: ConvolutionHistory;
  /** The spread past, and its convolution, with a block of components at each grid point. */
  private readonly sources: Float64Array;
  private readonly sums: Float64Array;
  private readonly weights = new Float64Array(stencil);
  private readonly rule = gaussLegendre(24);
  private readonly ruleBasis: Float64Array[];

  /** The far field on a grid of this spacing, or undefined if the grid misses detail in the kernel. */
  static build(
    setting: Setting,
    components: readonly number[],
    kernel: (lag: number) => number,
    spacing: number,
    accuracy: number,
  ): FarField | undefined {
    const duration = setting.interval[1] - setting.interval[0];
    const last = Math.floor(duration / spacing);
    const samples = new Float64Array(last + silence + 3 * stencil);
    const middle = new Float64Array(stencil);
    // A place that no regular pattern in the kernel favours.
    const place = stencil / 2 - 0.618;
    gridBasis(place, middle);
    let peak = 0;
    for (let m = silence; m < samples.length; m++) {
      // Stencils reach past the longest lag, so the kernel must go on a little beyond it.
      peak = Math.max(peak, Math.abs((samples[m] = kernel(m * spacing))));
      const first = m + 1 - stencil;
      if (first < silence || m % 2 === 1) continue;
      const miss = dot(middle, samples.subarray(first)) - kernel((first + place) * spacing);
      if (Math.abs(miss) > (accuracy + m * Number.EPSILON) * peak) return undefined;
    }
    for (let m = silence; m < Math.min(nearReach, samples.length); m++)
      samples[m] *= 1 - nearShare(m);
    return new FarField(setting, components, spacing, samples);
  }

  private constructor(
    private readonly setting: Setting,
    private readonly components: readonly number[],
    readonly spacing: number,
    samples: Float64Array,
  ) {
    this.reach = nearReach * spacing;
    // With the silent lags cut off, the sums run ahead of the sources.
    this.history = new ConvolutionHistory(samples.subarray(silence - 1), components.length);
    this.sources = new Float64Array(samples.length * components.length);
    this.sums = new Float64Array(samples.length * components.length);
    this.ruleBasis = Array.from(this.rule.nodes, (x) => {
      const row = new Float64Array(setting.scheme.points);
      setting.scheme.basis(x, row);
      return row;
    });
  }

  /** The share of the kernel that the far field leaves out at a lag. */
  nearShare(lag: number): number {
    return nearShare(lag / this.spacing);
  }

  /** Spreads a step's values onto the grid. */
  push(step: Span, values: Float64Array): void {
    const { components, sources, weights, rule } = this;
    const { size, scheme } = this.setting;
    const parts = Math.ceil(step.length / (longestStep * this.spacing));
    const own = new Float64Array(scheme.points);
    for (let part = 0; part < parts; part++) {
      for (let q = 0; q < rule.nodes.length; q++) {
        const x = (part + rule.nodes[q]) / parts;
        if (parts > 1) scheme.basis(x, own);
        const basis = parts > 1 ? own : this.ruleBasis[q];
        const first = this.locate(step, x);
        for (let f = 0; f < components.length; f++) {
          let value = 0;
          for (let m = 0; m < basis.length; m++)
            value += basis[m] * values[m * size + components[f]];
          value *= (step.length * rule.weights[q]) / parts;
          for (let k = 0; k < stencil; k++)
            sources[(first + k) * components.length + f] += value * weights[k];
        }
      }
    }
  }

  /** Adds the far field at the nodes of a step of at most `longestStep` spacings. */
  addTo(step: Span, out: Float64Array): void {
    const { components, history, sums, weights } = this;
    const { size, scheme } = this.setting;
    const width = components.length;
    // No later step spreads onto the grid points before this one's first stencil.
    for (const settled = this.locate(step, 0); history.count < settled;) {
      history.push(this.sources, history.count * width);
      history.addTo(sums, (history.count + silence - 1) * width);
    }
    for (let j = 0; j < scheme.points; j++) {
      const first = this.locate(step, scheme.nodes[j]);
      for (let f = 0; f < width; f++) {
        let sum = 0;
        for (let k = 0; k < stencil; k++) sum += weights[k] * sums[(first + k) * width + f];
        out[j * size + components[f]] += sum;
      }
    }
  }

  /** Sets `weights` for the place x of a step, and returns the first grid point of their stencil. */
  private locate(step: Span, x: number): number {
    const start = between(instant(this.setting.interval[0]), step.start) / this.spacing;
    const whole = Math.floor(start);
    const rest = start - whole + (x * step.length) / this.spacing;
    gridBasis(stencil / 2 - 1 + (rest - Math.floor(rest)), this.weights);
    return whole + Math.floor(rest);
  }
}

function nearShare(lag: number): number {
  if (lag <= silence) return 1;
  return lag >= nearReach ? 0 : erfc((lag - silence) / blend - 6) / 2;
}
