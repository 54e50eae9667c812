import type { FormWeight } from "../../problems/integral-form.js";
import {
  coefficientPair,
  LagWeight,
  NoiseFloor,
  type Panel,
  type PanelRule,
  panelRule,
  sampleNoise,
} from "./panels.js";
import type { Setting } from "../term.js";

/** The panels of one integral, past which the kernel is taken to be noise. */
const maxPanels = 200_000;

/** Integrals of the scheme's basis against weight(lag) · convolution(lag), by bisection where the kernel needs it. */
export class LagMoments {
  readonly rule: PanelRule;
  readonly weight: LagWeight;
  private readonly samples: Float64Array;
  private readonly row: Float64Array;
  /** The relative accuracy of the integrals. */
  private readonly accuracy: number;
  readonly noiseFloor = new NoiseFloor();
  private panels = 0;
  /** Whether bisection is forbidden, and whether it was needed all the same. */
  private strict = false;
  private failed = false;
  /** The size of the integral in hand, or of what it will be added to. */
  private magnitude = 0;

  constructor(
    { scheme, tolerance }: Setting,
    { singularity, logarithmic }: FormWeight,
    private readonly convolution: (lag: number) => number,
  ) {
    this.rule = panelRule(scheme);
    this.weight = new LagWeight(this.rule, singularity, logarithmic);
    this.samples = new Float64Array(this.rule.points);
    this.row = new Float64Array(scheme.points);
    this.accuracy = Math.max(1e-3 * tolerance, 1e-15);
  }

  /** The matrix from the values at the nodes of a step to the integrals from its start to each node. */
  local(length: number): Float64Array {
    return this.matrix((j, row) => this.bisect(length, this.rule.roots[j], 0, row), 0);
  }

  /**
   * The matrix from the values on a past step to its integrals at the nodes of one that starts `gap` later.
   * Errors are measured against `magnitude` at least.
   */
  distant(pastLength: number, gap: number, length: number, magnitude: number): Float64Array {
    const { roots, scheme } = this.rule;
    const whole = roots[roots.length - 1];
    return this.matrix(
      (j, row) => this.bisect(pastLength, whole, gap + length * scheme.nodes[j], row),
      magnitude,
    );
  }

  /** As `distant`, but only if the kernel is a polynomial of the scheme's degree at those lags, to the accuracy. */
  smooth(
    pastLength: number,
    gap: number,
    length: number,
    magnitude: number,
  ): Float64Array | undefined {
    if (!this.weight.polynomial && gap < 2 * pastLength) return undefined;
    [this.strict, this.failed] = [true, false];
    const matrix = this.distant(pastLength, gap, length, magnitude);
    const { failed } = this;
    [this.strict, this.failed] = [false, false];
    return failed ? undefined : matrix;
  }

  private matrix(fill: (j: number, row: Float64Array) => void, magnitude: number): Float64Array {
    const p = this.rule.scheme.points;
    const matrix = new Float64Array(p * p);
    for (let j = 0; j < p && !this.failed; j++) {
      this.panels = 0;
      this.magnitude = magnitude;
      fill(j, this.row.fill(0));
      matrix.set(this.row, j * p);
    }
    return matrix;
  }

  private bisect(stepLength: number, panel: Panel, rootGap: number, row: Float64Array): void {
    const { rule, weight, samples } = this;
    const length = stepLength * panel.width;
    const gap = rootGap + stepLength * panel.behind;
    if (weight.resolves(gap, length)) {
      const mass = weight.fill(gap, length);
      // The outer samples may sit on a narrow peak, and would overstate the integral.
      let size = 0;
      for (let q = 0; q < rule.points; q++) {
        samples[q] = this.convolution(gap + length * rule.back[q]);
        if (q > 0 && q < rule.points - 1) size += Math.abs(weight.weights[q] * samples[q]);
      }
      this.magnitude = Math.max(this.magnitude, size);
      const tail = coefficientPair(rule, rule.points - 1, samples);
      const resolved =
        tail * mass <= this.accuracy * this.magnitude ||
        tail <= sampleNoise(rule, (2 * Number.EPSILON * gap) / length, samples) ||
        this.noiseFloor.explains(panel, tail, samples[1]);
      if (resolved || ++this.panels > maxPanels || panel.depth > 200) {
        const { basis } = panel;
        for (let q = 0, k = 0; q < rule.points; q++) {
          const factor = weight.weights[q] * samples[q];
          for (let m = 0; m < row.length; m++) row[m] += factor * basis[k++];
        }
        return;
      }
    }
    if (this.strict) return void (this.failed = true);
    const [newer, older] = panel.halves();
    this.bisect(stepLength, newer, rootGap, row);
    this.bisect(stepLength, older, rootGap, row);
  }
}
