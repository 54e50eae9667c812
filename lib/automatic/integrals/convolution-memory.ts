import { maxNorm } from "../../numerics/vectors.js";
import type { FormWeight } from "../../problems/integral-form.js";
import { FarField } from "./far-field.js";
import { LagBlocks } from "./lag-blocks.js";
import { LagMoments } from "./lag-moments.js";
import { staysFinite } from "../probe.js";
import { addProduct } from "../scheme.js";
import { between, type Span } from "../span.js";
import { StepTree } from "./step-tree.js";
import type { Memory, Setting } from "../term.js";

/** The most numbers on a far field's grid. */
const maxGrid = 2 ** 22;

/** The integral against any function of the lag: over merged steps where it is smooth, and by a far field if that is cheaper. */
export class ConvolutionMemory implements Memory {
  readonly components: readonly number[];
  private readonly past: StepTree;
  private readonly whole: LagBlocks;
  private split?: { far: FarField; near: LagBlocks };
  private readonly locals = new Map<number, { matrix: Float64Array; norm: number }>();
  private readonly influences = new Map<number, number>();
  /** The cost of the direct sums since a far field was last tried, in products of a matrix with a step. */
  private spent = 0;
  private readonly steps: { span: Span; values: Float64Array }[] = [];
  /** The history with all signs taken away, which sets its rounding errors; and the steps that there were then. */
  private readonly gross: Float64Array;
  private grossCount = 0;
  /** The finest spacing that has missed detail in the kernel. */
  private tooCoarse = Infinity;

  constructor(
    private readonly setting: Setting,
    private readonly weight: FormWeight,
    private readonly convolution: (lag: number) => number,
  ) {
    this.components = weight.components;
    this.gross = new Float64Array(setting.size);
    this.past = new StepTree(setting);
    this.whole = new LagBlocks(new LagMoments(setting, weight, convolution));
  }

  localMatrix(length: number): Float64Array {
    return this.local(length).matrix;
  }

  influence(lag: number): number {
    const duration = this.setting.interval[1] - this.setting.interval[0];
    const from = 2 ** Math.floor(Math.log2(Math.min(lag, duration / 16)));
    let largest = this.influences.get(from);
    if (largest === undefined) {
      const here = [1, 1.41].map((factor) => this.kernel(factor * from));
      largest = maxNorm([
        ...here,
        32 * from <= duration ? this.influence(2 * from) : this.kernel(duration),
      ]);
      this.influences.set(from, largest);
    }
    return largest;
  }

  addNoise(length: number, noise: Float64Array): void {
    const { steps, components } = this;
    const [a, b] = this.setting.interval;
    if (steps.length > 1.03 * this.grossCount + 3) this.measureGross();
    // The kernel's errors on the steps are independent, so they add in squares.
    const kernelNoise = (this.whole.moments.noiseFloor.level / 3) * Math.sqrt(length * (b - a));
    const latest = steps.at(-1)?.values;
    for (const i of components)
      noise[i] +=
        2 * Number.EPSILON * this.gross[i] + kernelNoise * (1 + Math.abs(latest?.[i] ?? 0));
  }

  addHistory(step: Span, out: Float64Array): void {
    const { past, components } = this;
    const { size } = this.setting;

    const split =
      this.split && step.length <= this.split.far.grid.longestStep ? this.split : undefined;
    split?.far.addTo(step, out);
    const blocks = split?.near ?? this.whole;
    const { norm } = this.local(step.length);
    let visits = 0;
    past.visit((stretch) => {
      const { span, parts } = stretch;
      const gap = between(span.end, step.start);
      if (split && gap >= split.far.reach) return true;
      // Merged steps must be short beside their distance, and beside the blend into the far field.
      if (parts && (gap < span.length || (split && span.length > split.far.reach / 32)))
        return false;
      const matrix = blocks.get(span.length, gap, step.length, norm, parts !== undefined);
      if (!split || ++visits > 60) this.spent += blocks.wasNew ? 80 : 1;
      if (!matrix) return false;
      addProduct(matrix, past.valuesOf(stretch), components, size, out);
      return true;
    });
  }

  push(step: Span, values: Float64Array): void {
    const kept = values.slice();
    this.past.push(step, kept);
    this.split?.far.push(step, values);
    // A long run may yet be begun again with more points, which would waste an early far field.
    if (this.steps.push({ span: step, values: kept }) > 28) this.considerFarField(step);
  }

  /** Estimates `gross` from a sample of the steps. */
  private measureGross(): void {
    const { steps, gross, components } = this;
    const stride = Math.ceil(steps.length / 32);
    const now = steps[steps.length - 1].span.end;
    gross.fill(0);
    for (let k = 0; k < steps.length; k += stride) {
      const { span, values } = steps[k];
      const weight = stride * span.length * Math.abs(this.kernel(between(span.start, now)));
      for (const i of components) gross[i] += weight * Math.abs(values[i]);
    }
    this.grossCount = steps.length;
  }

  private kernel(lag: number): number {
    return this.whole.moments.weight.at(lag) * this.convolution(lag);
  }

  private local(length: number): { matrix: Float64Array; norm: number } {
    let found = this.locals.get(length);
    if (!found) {
      const matrix = this.whole.moments.local(length);
      this.locals.set(length, (found = { matrix, norm: maxNorm(matrix) }));
    }
    return found;
  }

  /** Builds a far field for steps like this one, once the direct sums are set to cost more than that would. */
  private considerFarField({ length, end }: Span): void {
    const { setting, components, weight, convolution } = this;
    const [a, b] = setting.interval;
    // There is room for the steps to double.
    const longestStep = 2 * 2 ** Math.ceil(Math.log2(length));
    const spacing = Math.min(longestStep / 64, this.tooCoarse / 2);
    const points = (b - a) / spacing;
    const ahead = this.spent * Math.min((b - end.hi) / (end.hi - a), 8);
    const fits = points > 16 * (longestStep / spacing) && points * components.length <= maxGrid;
    if (!fits || ahead < points + 3000 || longestStep === this.split?.far.grid.longestStep) return;
    // The interpolation's errors repeat in every period of a lasting kernel, so they must be very small.
    const accuracy = Math.max(1e-5 * setting.tolerance, 1e-14);
    let far: FarField | undefined;
    staysFinite(() => {
      far = FarField.build(
        setting,
        components,
        (lag) => this.kernel(lag),
        { spacing, longestStep },
        accuracy,
      );
    });
    if (!far) return void (this.tooCoarse = spacing);
    const field = far;
    for (const { span, values } of this.steps) field.push(span, values);
    const near = (lag: number): number => field.nearShare(lag) * convolution(lag);
    this.split = { far: field, near: new LagBlocks(new LagMoments(setting, weight, near)) };
    this.spent = 0;
  }
}
