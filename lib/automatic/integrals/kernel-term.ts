import type { FormTerm } from "../../problems/integral-form.js";
import { KernelQuadrature, type Source } from "./kernel-quadrature.js";
import { staysFinite } from "../probe.js";
import { blocks } from "../scheme.js";
import { after, between, instant, makeSpan, type Span, timeIn } from "../span.js";
import type { Derivatives, Setting, Term } from "../term.js";

/** An integral with a general kernel k(t, s, z(s)). Every node needs the whole past, so its cost is quadratic. */
export class KernelTerm implements Term {
  private readonly quadrature: KernelQuadrature;
  private readonly past: Source[] = [];
  private readonly historyNoise: Float64Array;
  private readonly localNoise: Float64Array;
  private step!: Span;
  private scale!: Float64Array;

  constructor(
    private readonly setting: Setting,
    private readonly term: FormTerm,
  ) {
    this.quadrature = new KernelQuadrature(setting, term);
    this.historyNoise = new Float64Array(setting.size);
    this.localNoise = new Float64Array(setting.size);
  }

  begin(step: Span, scale: Float64Array, history: Float64Array): void {
    this.step = step;
    this.scale = scale;
    this.historyNoise.fill(0);
    this.setting.scheme.nodes.forEach((node, j) => {
      this.quadrature.aim(this.timeOf(j), j, scale);
      this.integrate(this.past, step.length * node);
      this.collect(j, history, this.historyNoise);
    });
  }

  addLocal(z: Float64Array, out: Float64Array, derivatives?: Derivatives): void {
    const { quadrature } = this;
    const source = { span: this.step, z };
    this.localNoise.fill(0);
    quadrature.rule.roots.forEach((root, j) => {
      quadrature.aim(this.timeOf(j), j, this.scale, derivatives);
      quadrature.add(source, root, 0);
      this.collect(j, out, this.localNoise);
    });
  }

  /** Runs along the diagonal s = t, where breaks in either variable show. */
  slice(t: number, state: Float64Array, out: Float64Array): void {
    this.term.kernel(t, t, state, out);
  }

  /** Adds the jump that the integral makes at the start of the step, as it does if the kernel jumps in t. */
  addJump(out: Float64Array): void {
    const { quadrature, past } = this;
    if (past.length === 0) return;
    const sides = [this.step.first, past[past.length - 1].span.last];
    sides.forEach((t, side) => {
      quadrature.aim(t, 0, this.scale);
      const sum = this.integrate(past, 0);
      for (const i of quadrature.components) out[i] += side === 0 ? sum[i] : -sum[i];
    });
  }

  addRounding(noise: Float64Array): void {
    for (let i = 0; i < noise.length; i++) noise[i] += this.historyNoise[i] + this.localNoise[i];
  }

  accept(z: Float64Array): void {
    this.past.push(this.quadrature.keep(this.step, z.slice()));
    staysFinite(() => {
      while (this.past.length > 4 && this.mergeOldest());
    });
  }

  /** The time of a node, with room before it for an s that is inside the step too. */
  private timeOf(j: number): number {
    const { step } = this;
    return Math.max(timeIn(step, step.length * this.setting.scheme.nodes[j]), after(step.first));
  }

  /** The integral over some sources, for the target `offset` after the start of the step. */
  private integrate(sources: readonly Source[], offset: number): Float64Array {
    const { quadrature, step } = this;
    const { roots } = quadrature.rule;
    for (const source of sources) {
      quadrature.add(
        source,
        roots[roots.length - 1],
        between(source.span.end, step.start) + offset,
      );
    }
    return quadrature.sum;
  }

  private collect(j: number, out: Float64Array, noise: Float64Array): void {
    const { quadrature } = this;
    for (const i of quadrature.components) {
      out[j * this.setting.size + i] += quadrature.sum[i];
      noise[i] = Math.max(noise[i], quadrature.noise[i]);
    }
  }

  /** Joins the two oldest sources if neither now nor later would that show. It thins out the tiny first steps. */
  private mergeOldest(): boolean {
    const { quadrature, step, setting } = this;
    const { scheme, size, interval } = setting;
    const pair = this.past.slice(0, 2);
    const [older, newer] = pair.map(({ span }) => span);
    const span = makeSpan(older.start, newer.end, older.length + newer.length);
    if (4 * span.length > between(span.start, step.end)) return false;
    const z = new Float64Array(scheme.points * size);
    blocks(z, size).forEach((state, j) => {
      const x = span.length * scheme.nodes[j];
      if (x <= older.length) scheme.interpolate(pair[0].z, x / older.length, state);
      else scheme.interpolate(pair[1].z, (x - older.length) / newer.length, state);
    });
    const merged = quadrature.keep(span, z);
    const remaining = between(step.end, instant(interval[1]));
    const same = [0, 0.03, 0.382, 1].every((share) => {
      const offset = step.length + share * remaining;
      const t = Math.min(Math.max(step.start.hi + offset, after(step.first)), interval[1]);
      const [apart, joined] = [pair, [merged]].map((sources) => {
        quadrature.aim(t, scheme.points - 1, this.scale);
        return this.integrate(sources, offset).slice();
      });
      return apart.every((value, i) => Math.abs(value - joined[i]) <= 4 * quadrature.allowed[i]);
    });
    if (same) this.past.splice(0, 2, merged);
    return same;
  }
}
