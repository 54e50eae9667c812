import type { FormWeight } from "../problems/integral-form.js";
import {
  coefficientPair,
  LagWeight,
  type Panel,
  type PanelRule,
  panelRule,
  sampleNoise,
} from "./panels.js";
import type { Setting } from "./term.js";

/** The panels of one integral, past which the kernel is taken to be noise. */
const maxPanels = 200_000;

/** Integrals of the scheme's basis against weight(lag) · convolution(lag), by bisection where the kernel needs it. */
export class LagMoments {
  readonly rule: PanelRule;
  readonly weight: LagWeight;
  private readonly samples: Float64Array;
  /** The relative accuracy of the integrals. */
  readonly accuracy: number;
  private panels = 0;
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

  private matrix(fill: (j: number, row: Float64Array) => void, magnitude: number): Float64Array {
    const p = this.rule.scheme.points;
    const matrix = new Float64Array(p * p);
    for (let j = 0; j < p; j++) {
      this.panels = 0;
      this.magnitude = magnitude;
      fill(j, matrix.subarray(j * p, (j + 1) * p));
    }
    return matrix;
  }

  private bisect(stepLength: number, panel: Panel, rootGap: number, row: Float64Array): void {
    const { rule, weight, samples } = this;
    const length = stepLength * panel.width;
    const gap = rootGap + stepLength * panel.behind;
    if (weight.resolves(gap, length)) {
      const mass = weight.fill(gap, length);
      let size = 0;
      for (let q = 0; q < rule.points; q++) {
        samples[q] = this.convolution(gap + length * rule.back[q]);
        size += Math.abs(weight.weights[q] * samples[q]);
      }
      const tail = coefficientPair(rule, rule.points - 1, samples);
      const resolved =
        tail * mass <= this.accuracy * (this.magnitude + size) ||
        tail <= sampleNoise(rule, (2 * Number.EPSILON * gap) / length, samples);
      if (resolved || ++this.panels > maxPanels || panel.depth > 200) {
        this.magnitude += size;
        for (let q = 0; q < rule.points; q++) {
          const factor = weight.weights[q] * samples[q];
          for (let m = 0; m < row.length; m++) row[m] += factor * panel.basis[q * row.length + m];
        }
        return;
      }
    }
    const [newer, older] = panel.halves();
    this.bisect(stepLength, newer, rootGap, row);
    this.bisect(stepLength, older, rootGap, row);
  }
}
