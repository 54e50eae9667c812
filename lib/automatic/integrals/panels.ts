import {
  edgeNodes,
  endpointWeights,
  legendreTransform,
} from "../../numerics/quadrature/legendre-panel.js";
import type { Scheme } from "../scheme.js";

/** The quadrature rule of one scheme, with the panels into which it splits a step. */
export class PanelRule {
  readonly points: number;
  /** The distance of each sample back from the newer end of its panel, in panel lengths. */
  readonly back: Float64Array;
  readonly transform: Float64Array;
  /** For each node of the scheme, the part of the step before it. The last is the whole step. */
  readonly roots: readonly Panel[];

  constructor(readonly scheme: Scheme) {
    this.points = Math.max(scheme.points, 12);
    this.back = edgeNodes(this.points);
    this.transform = legendreTransform(this.back);
    this.roots = Array.from(scheme.nodes, (node) => new Panel(this, 0, node, 0, 0));
  }
}

/** A part [from, from + width] of a step of length 1, which ends `behind` before the end of its root. */
export class Panel {
  /** The samples' places in the step. */
  readonly places: Float64Array;
  /** The scheme's basis at each sample, row after row. */
  readonly basis: Float64Array;
  private kept?: readonly [Panel, Panel];

  constructor(
    private readonly rule: PanelRule,
    readonly from: number,
    readonly width: number,
    readonly behind: number,
    readonly depth: number,
  ) {
    const { scheme, back, points } = rule;
    this.places = back.map((_, q) => from + width * back[points - 1 - q]);
    this.basis = new Float64Array(points * scheme.points);
    this.places.forEach((x, q) => scheme.basis(x, this.basis.subarray(q * scheme.points)));
  }

  /** The newer half and the older one. Those that recur, near the root and along its edges, are kept. */
  halves(): readonly [Panel, Panel] {
    if (this.kept) return this.kept;
    const { rule, from, behind, depth } = this;
    const half = this.width / 2;
    const halves = [
      new Panel(rule, from + half, half, behind, depth + 1),
      new Panel(rule, from, half, behind + half, depth + 1),
    ] as const;
    if (depth < 6 || (depth < 60 && (from === 0 || behind === 0))) this.kept = halves;
    return halves;
  }
}

const rules = new Map<Scheme, PanelRule>();

/** The panel rule of a scheme. */
export function panelRule(scheme: Scheme): PanelRule {
  const rule = rules.get(scheme) ?? new PanelRule(scheme);
  rules.set(scheme, rule);
  return rule;
}

/** The weight lag^(−singularity), times ln(lag) if `logarithmic`, folded into the weights of a panel rule. */
export class LagWeight {
  /** The result of the last call of `fill`. */
  readonly weights: Float64Array;
  private readonly endpoint: ReturnType<typeof endpointWeights>;
  /** Whether the weight is a polynomial of low degree, which needs no care at lag 0. */
  readonly polynomial: boolean;

  constructor(
    private readonly rule: PanelRule,
    private readonly singularity: number,
    private readonly logarithmic: boolean,
  ) {
    this.weights = new Float64Array(rule.points);
    this.endpoint = endpointWeights(1 - singularity, rule.transform);
    this.polynomial = !logarithmic && [0, -1, -2].includes(singularity);
  }

  /** The weight at a positive lag. */
  at(lag: number): number {
    const { singularity } = this;
    const power =
      singularity === 0 ? 1 : singularity === 0.5 ? 1 / Math.sqrt(lag) : lag ** -singularity;
    return this.logarithmic ? power * Math.log(lag) : power;
  }

  /** Whether the rule integrates the weight to rounding over the lags from `gap` to `gap + length`. */
  resolves(gap: number, length: number): boolean {
    return this.polynomial || gap === 0 || length <= 1.5 * gap;
  }

  /** Sets `weights` for those lags, and returns the sum of their sizes. */
  fill(gap: number, length: number): number {
    const { weights, endpoint, logarithmic } = this;
    const { back, transform } = this.rule;
    const scale = gap === 0 ? length ** (1 - this.singularity) : length;
    let mass = 0;
    for (let q = 0; q < weights.length; q++) {
      let weight = gap === 0 ? endpoint.power[q] : transform[q] * this.at(gap + length * back[q]);
      if (gap === 0 && logarithmic) weight = weight * Math.log(length) + endpoint.logarithm[q];
      weights[q] = scale * weight;
      mass += Math.abs(weights[q]);
    }
    return mass;
  }
}

/** The larger of the Legendre coefficients k and k − 1 of the samples `values[q·stride + offset]`. */
export function coefficientPair(
  { points, transform }: PanelRule,
  k: number,
  values: Float64Array,
  stride = 1,
  offset = 0,
): number {
  let upper = 0;
  let lower = 0;
  for (let q = 1; q < points; q++) {
    const value = values[q * stride + offset] - values[offset];
    upper += transform[k * points + q] * value;
    lower += transform[(k - 1) * points + q] * value;
  }
  return Math.max(Math.abs(upper), Math.abs(lower));
}

/** How much of the samples' last coefficients is rounding: their own, and that of an argument known to `blur` panel lengths. */
export function sampleNoise(
  { points }: PanelRule,
  blur: number,
  values: Float64Array,
  stride = 1,
  offset = 0,
): number {
  let largest = 0;
  let variation = 0;
  for (let q = 1; q < points - 1; q++) {
    const value = values[q * stride + offset];
    largest = Math.max(largest, Math.abs(value));
    if (q > 1) variation += Math.abs(value - values[(q - 1) * stride + offset]);
  }
  return 8 * Number.EPSILON * largest + blur * variation;
}

/** Learns the noise in a user's kernel: small last coefficients that six bisections in a row do not lower. */
export class NoiseFloor {
  /** Tails up to this are noise. */
  level = 0;
  /** The depth of the last panel seen, and the tails of the unbroken chain of its ancestors. */
  private last = 0;
  private readonly tails: number[] = [];

  /** Whether the `tail` of a panel with values about as large as `value` is noise. Panels come in depth-first order. */
  explains({ depth, behind }: Panel, tail: number, value: number): boolean {
    if (tail <= this.level) return true;
    if (behind > 0 || tail > 1e-7 * (1 + Math.abs(value))) return false;
    if (depth !== this.last + 1) this.tails.length = 0;
    this.last = depth;
    if (this.tails.push(tail) < 7) return false;
    const recent = this.tails.slice(-7);
    if (Math.max(...recent) > 6 * Math.min(...recent)) return false;
    this.level = 3 * Math.max(...recent);
    return true;
  }
}
