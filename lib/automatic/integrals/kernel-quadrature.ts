import type { FlatKernel } from "../../problems/flat.js";
import type { FormTerm } from "../../problems/integral-form.js";
import {
  coefficientPair,
  LagWeight,
  NoiseFloor,
  type Panel,
  type PanelRule,
  panelRule,
  sampleNoise,
} from "./panels.js";
import { blocks, combine } from "../scheme.js";
import { after, before, type Span, timeIn } from "../span.js";
import type { Derivatives, Setting } from "../term.js";

/** A stretch of the solution, by its values at the scheme's nodes. */
export interface Source {
  readonly span: Span;
  readonly z: Float64Array;
  /** z at the samples of the whole span, if they are kept. */
  readonly sampled?: Float64Array;
}

/** The share of the tolerance that one panel may use. */
const panelShare = 1e-3;
/** The panels of one integral, past which the kernel is taken to be noise. */
const maxPanels = 20_000;

/** Integrates a general kernel over stretches of the solution. It bisects as the kernel needs, apart from the mesh. */
export class KernelQuadrature {
  readonly rule: PanelRule;
  readonly components: readonly number[];
  /** The integrals since `aim`, and the errors in them that bisection cannot remove. */
  readonly sum: Float64Array;
  readonly noise: Float64Array;
  /** The error that one panel may make in each component. */
  readonly allowed: Float64Array;
  private readonly kernel: FlatKernel;
  private readonly weight: LagWeight;
  private readonly states: Float64Array;
  private readonly samples: Float64Array;
  private readonly stateViews: Float64Array[];
  private readonly sampleViews: Float64Array[];
  private readonly times: Float64Array;
  /** What `unround` has added to the samples. */
  private readonly shifts: Float64Array;
  private readonly floors: Float64Array;
  private readonly noiseFloors: NoiseFloor[];
  private t = 0;
  private latest = 0;
  private panels = 0;
  private node = 0;
  private derivatives?: Derivatives;

  constructor(
    private readonly setting: Setting,
    { kernel, weights: [{ singularity, logarithmic, components }] }: FormTerm,
  ) {
    const { size } = setting;
    this.rule = panelRule(setting.scheme);
    this.kernel = kernel;
    this.components = components;
    this.weight = new LagWeight(this.rule, singularity, logarithmic);
    [this.sum, this.noise, this.allowed, this.floors] = blocks(new Float64Array(4 * size), size);
    this.states = new Float64Array(this.rule.points * size);
    this.samples = new Float64Array(this.rule.points * size);
    this.noiseFloors = Array.from({ length: size }, () => new NoiseFloor());
    this.shifts = this.samples.slice();
    this.stateViews = blocks(this.states, size);
    this.sampleViews = blocks(this.samples, size);
    this.times = new Float64Array(this.rule.points);
  }

  /** Starts the integrals for the time t of a node, and their derivatives if those are asked for. */
  aim(t: number, node: number, scale: Float64Array, derivatives?: Derivatives): void {
    const { size, tolerance } = this.setting;
    this.t = t;
    this.latest = before(t);
    this.node = node;
    this.derivatives = derivatives;
    for (const i of this.components) {
      this.sum[i] = this.noise[i] = 0;
      this.allowed[i] = panelShare * tolerance * scale[node * size + i];
    }
  }

  /** Adds the integral over a root panel of a source. The panel ends `gap` before the target. */
  add(source: Source, root: Panel, gap: number): void {
    this.panels = 0;
    this.bisect(source, root, gap);
  }

  /** A source that keeps its first samples, since every later step needs them. */
  keep(span: Span, z: Float64Array): Source {
    this.interpolate(z, this.rule.roots[this.rule.roots.length - 1]);
    return { span, z, sampled: this.states.slice() };
  }

  private bisect(source: Source, panel: Panel, rootGap: number): void {
    const length = source.span.length * panel.width;
    const gap = rootGap + source.span.length * panel.behind;
    if (this.weight.resolves(gap, length)) {
      this.sample(source, panel);
      const mass = this.weight.fill(gap, length);

      // How far, in panel lengths, rounding may have moved a sample.
      let blur = (2 * Number.EPSILON * Math.abs(this.times[0])) / length;
      if (panel.depth > 0 && blur < 1e-3 && this.showsRounding(blur, mass)) {
        this.unround(source.span, gap, length);
        blur *= blur;
      }
      const singular = gap === 0 && !this.weight.polynomial;
      if (this.isResolved(panel, blur, mass, singular)) return this.take(panel);
    }
    const [newer, older] = panel.halves();
    this.bisect(source, newer, rootGap);
    this.bisect(source, older, rootGap);
  }

  private interpolate(z: Float64Array, { basis }: Panel): void {
    const p = this.setting.scheme.points;
    for (let q = 0; q < this.rule.points; q++) combine(basis, q * p, p, z, this.stateViews[q]);
  }

  private sample({ span, z, sampled }: Source, panel: Panel): void {
    const { t, latest, times, stateViews, sampleViews } = this;
    if (sampled && panel.depth === 0) this.states.set(sampled);
    else this.interpolate(z, panel);
    if (this.derivatives) this.shifts.fill(0);
    for (let q = 0; q < times.length; q++) {
      times[q] = Math.min(timeIn(span, span.length * panel.places[q]), latest);
      this.kernel(t, times[q], stateViews[q], sampleViews[q]);
    }
  }

  private showsRounding(blur: number, mass: number): boolean {
    const { rule, samples, allowed } = this;
    const { size } = this.setting;
    const rise = (i: number): number =>
      Math.abs(samples[size + i] - samples[(rule.points - 2) * size + i]);
    return this.components.some((i) => blur * rise(i) * mass > 10 * allowed[i]);
  }

  /** Moves the samples to their exact lags by interpolation in s, for a kernel that is very steep in t − s. */
  private unround({ first, last }: Span, gap: number, length: number): void {
    const { t, times, floors: neighbour } = this;
    for (let q = 0; q < times.length; q++) {
      const s = times[q];
      const excess = t - s - (gap + length * this.rule.back[q]);
      const other =
        s === first || (excess > 0 && s < Math.min(last, this.latest)) ? after(s) : before(s);
      if (other >= t) continue;
      this.kernel(t, other, this.stateViews[q], neighbour);
      const sample = this.sampleViews[q];
      for (const i of this.components)
        sample[i] += this.shifts[q * sample.length + i] =
          (excess / (other - s)) * (neighbour[i] - sample[i]);
    }
  }

  private isResolved(panel: Panel, blur: number, mass: number, singular: boolean): boolean {
    const exhausted = ++this.panels > maxPanels || panel.depth > 200;
    const { rule, samples, floors, allowed } = this;
    const { size } = this.setting;
    for (const i of this.components) {
      const tail = coefficientPair(rule, rule.points - 1, samples, size, i);
      floors[i] = 0;
      if (tail * mass <= allowed[i]) continue;
      // Away from the singularity the rule is exact to twice the degree, so the error is further down the tail.
      const decay = tail / coefficientPair(rule, rule.points - 7, samples, size, i);
      if (!singular && decay < 0.02 && tail * mass * Math.max(decay, 1e-4) <= allowed[i]) continue;
      const isNoise =
        tail * mass <= Number.EPSILON * Math.abs(this.sum[i]) ||
        tail <= sampleNoise(rule, blur, samples, size, i) ||
        this.noiseFloors[i].explains(panel, tail, samples[size + i]);
      if (!isNoise && !exhausted) return false;
      floors[i] = tail * mass;
    }
    return true;
  }

  private take(panel: Panel): void {
    const { samples } = this;
    const { weights } = this.weight;
    const { size } = this.setting;
    for (const i of this.components) {
      let sum = 0;
      for (let q = 0; q < weights.length; q++) sum += weights[q] * samples[q * size + i];
      this.sum[i] += sum;
      this.noise[i] += this.floors[i] + Number.EPSILON * Math.abs(sum);
    }
    if (this.derivatives) this.differentiate(panel, this.derivatives);
  }

  /** Adds the panel's derivatives in the values at the nodes, by forward differences at each sample. */
  private differentiate({ basis }: Panel, derivatives: Derivatives): void {
    const { size, scheme } = this.setting;
    const { weights } = this.weight;
    const p = scheme.points;
    const shifted = this.floors;
    for (let q = 0; q < weights.length; q++) {
      const state = this.stateViews[q];
      for (let k = 0; k < size; k++) {
        const x = state[k];
        state[k] += (x < 0 ? -1.5e-8 : 1.5e-8) * Math.max(Math.abs(x), 1);
        this.kernel(this.t, this.times[q], state, shifted);
        const factor = weights[q] / (state[k] - x);
        state[k] = x;
        for (const i of this.components) {
          const slope =
            factor * (shifted[i] - this.samples[q * size + i] + this.shifts[q * size + i]);
          const row = derivatives.index(i * p + this.node, k * p);
          for (let m = 0; slope !== 0 && m < p; m++) {
            derivatives.entries[row + m] += slope * basis[q * p + m];
          }
        }
      }
    }
  }
}
