import { maxNorm } from "../numerics/vectors.js";
import type { FormWeight } from "../problems/integral-form.js";
import { FarField, longestStep } from "./far-field.js";
import { LagBlocks } from "./lag-blocks.js";
import { LagMoments } from "./lag-moments.js";
import { staysFinite } from "./probe.js";
import { between, type Span } from "./span.js";
import { StepTree } from "./step-tree.js";
import type { Memory, Setting } from "./term.js";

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
  /** The finest spacing that has missed detail in the kernel. */
  private tooCoarse = Infinity;

  constructor(
    private readonly setting: Setting,
    private readonly weight: FormWeight,
    private readonly convolution: (lag: number) => number,
  ) {
    this.components = weight.components;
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
    let visits = 0;
    past.visit(({ span, values, parts }) => {
      const gap = between(span.end, step.start);
      if (split && gap >= split.far.reach) return true;
      if (parts && gap < span.length) return false;
      const matrix = blocks.get(span.length, gap, step.length, norm, parts !== undefined);
      if (!split || ++visits > 60) this.spent += blocks.wasNew ? 20 : 1;
      if (!matrix) return false;
      for (const i of components) {
        for (let j = 0; j < p; j++) {
          let sum = 0;
          for (let m = 0; m < p; m++) sum += matrix[j * p + m] * values[m * size + i];
          out[j * size + i] += sum;
        }
      }
      return true;
    });
  }

  push(step: Span, values: Float64Array): void {
    this.past.push(step, values.slice());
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
    this.past.visit(({ span, values, parts }) => {
      if (!parts) field.push(span, values);
      return !parts;
    });
    const near = (lag: number): number => field.nearShare(lag) * convolution(lag);
    this.split = { far: field, near: new LagBlocks(new LagMoments(setting, weight, near)) };
    this.spent = 0;
  }
}
