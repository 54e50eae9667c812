import { maxNorm } from "../numerics/vectors.js";
import type { FormWeight } from "../problems/integral-form.js";
import { FarField, longestStep } from "./far-field.js";
import { LagMoments } from "./lag-moments.js";
import { staysFinite } from "./probe.js";
import { between, type Span } from "./span.js";
import type { Memory, Setting } from "./term.js";

/** The most numbers on a far field's grid. */
const maxGrid = 2 ** 22;
/** The most matrices that one cache keeps. */
const maxBlocks = 20_000;

/** The integral against any function of the lag: directly at first, and by a far field once that is cheaper. */
export class ConvolutionMemory implements Memory {
  readonly components: readonly number[];
  private readonly past: { step: Span; values: Float64Array }[] = [];
  private readonly whole: Blocks;
  private split?: { far: FarField; near: Blocks };
  private readonly locals = new Map<number, { matrix: Float64Array; norm: number }>();
  private readonly influences = new Map<number, number>();
  /** The cost of the direct sums since a far field was last tried, in products of a matrix with a step. */
  private spent = 0;
  /** The finest spacing that has missed detail in the kernel. */
  private tooCoarse = Infinity;

  constructor(
    private readonly setting: Setting,
    private readonly weight: FormWeight,
    private readonly convolution: (lag: number) => number,
  ) {
    this.components = weight.components;
    this.whole = new Blocks(new LagMoments(setting, weight, convolution));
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

  addHistory(step: Span, out: Float64Array): void {
    const { past, components } = this;
    const { size, scheme } = this.setting;
    const p = scheme.points;
    this.considerFarField(step);
    const split =
      this.split && step.length <= longestStep * this.split.far.spacing ? this.split : undefined;
    split?.far.addTo(step, out);
    const blocks = split?.near ?? this.whole;
    const { norm } = this.local(step.length);
    for (let k = past.length - 1; k >= 0; k--) {
      const gap = between(past[k].step.end, step.start);
      if (split && gap >= split.far.reach) break;
      const matrix = blocks.get(past[k].step.length, gap, step.length, norm);
      const { values } = past[k];
      for (const i of components) {
        for (let j = 0; j < p; j++) {
          let sum = 0;
          for (let m = 0; m < p; m++) sum += matrix[j * p + m] * values[m * size + i];
          out[j * size + i] += sum;
        }
      }
      if (!split || past.length - k > 40) this.spent += blocks.wasNew ? 30 : 1;
    }
  }

  push(step: Span, values: Float64Array): void {
    this.past.push({ step, values: values.slice() });
    this.split?.far.push(step, values);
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

  /** Builds a far field for steps like this one, once the direct sums have cost as much as that would. */
  private considerFarField({ length }: Span): void {
    const { setting, components, weight, convolution } = this;
    const duration = setting.interval[1] - setting.interval[0];
    // Room for the steps to double, unless the kernel needs a finer grid.
    const fitting = 2 ** Math.ceil(Math.log2(length)) / longestStep;
    const spacing = Math.min(2 * fitting, this.tooCoarse / 2);
    const points = duration / spacing;
    const affordable = points * components.length <= maxGrid && this.spent > points / 4;
    if (spacing < fitting || points < 1024 || !affordable || spacing === this.split?.far.spacing)
      return;
    let far: FarField | undefined;
    staysFinite(() => {
      far = FarField.build(
        setting,
        components,
        (lag) => this.kernel(lag),
        spacing,
        this.whole.moments.accuracy,
      );
    });
    if (!far) return void (this.tooCoarse = spacing);
    const field = far;
    for (const { step, values } of this.past) field.push(step, values);
    const near = (lag: number): number => field.nearShare(lag) * convolution(lag);
    this.split = { far: field, near: new Blocks(new LagMoments(setting, weight, near)) };
    this.spent = 0;
  }
}

/** The matrices from past steps to present ones. They depend on lengths and the gap alone, so most recur. */
class Blocks {
  /** Whether the last matrix had to be computed. */
  wasNew = false;
  private readonly known = new Map<
    number,
    { pastLength: number; length: number; matrix: Float64Array }[]
  >();
  private count = 0;

  constructor(readonly moments: LagMoments) {}

  get(pastLength: number, gap: number, length: number, magnitude: number): Float64Array {
    const sameGap = this.known.get(gap) ?? [];
    this.wasNew = false;
    for (const block of sameGap) {
      if (block.pastLength === pastLength && block.length === length) return block.matrix;
    }
    this.wasNew = true;
    const matrix = this.moments.distant(pastLength, gap, length, magnitude);
    if (++this.count % maxBlocks === 0) this.known.clear();
    this.known.set(gap, [...sameGap, { pastLength, length, matrix }]);
    return matrix;
  }
}
