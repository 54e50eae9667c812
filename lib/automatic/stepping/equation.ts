import { isDifferential } from "../../problems/differential.js";
import { type FormTerm, type IntegralForm, integralForm } from "../../problems/integral-form.js";
import { isIntegral } from "../../problems/integral.js";
import { components, type Problem } from "../../problems/problem.js";
import { findBreak } from "../control/break-finder.js";
import { ConvolutionMemory } from "../integrals/convolution-memory.js";
import { Domain } from "./domain.js";
import { FactoredTerm } from "../integrals/factored-term.js";
import { KernelTerm } from "../integrals/kernel-term.js";
import { PowerMemory } from "../integrals/power-memory.js";
import { staysFinite } from "../probe.js";
import { Sampler, type TimeFunction } from "../sampler.js";
import { schemeWith } from "../scheme.js";
import { between, instant, type Span } from "../span.js";
import type { Setting, Term } from "../term.js";

/** How closely one run works. */
export interface Accuracy extends Pick<Setting, "tolerance" | "probeReach"> {
  /** Collocation points a step. */
  readonly points: number;
}

/** A problem as (t − a)^power z(t) = forcing(t) + outer(t, z(t), Σ terms), ready for one run. */
export class Equation {
  readonly setting: Setting;
  readonly terms: readonly Term[];
  readonly factored: readonly FactoredTerm[];
  readonly general: readonly KernelTerm[];
  readonly power: number;
  readonly outer: IntegralForm["outer"];
  /** z(a) if the problem gives it. */
  readonly initial?: Float64Array;
  /** The integrals at a, which are not zero where they carry initial values. */
  readonly initialIntegral: Float64Array;
  /** Whether the forcing is the user's, and so may be rough. */
  readonly forced: boolean;
  private readonly form: IntegralForm;
  /** The components whose part of the forcing is carried by their integrals. */
  private readonly carried: number[] = [];
  private readonly sampler: Sampler;
  private readonly domain: Domain;

  constructor(problem: Problem, { tolerance, points, probeReach }: Accuracy) {
    const form = (this.form = integralForm(problem));
    const { interval, size, bandwidth } = form;
    const scheme = schemeWith(points);
    this.setting = {
      scheme,
      interval,
      size,
      outputs: problem.size,
      tolerance,
      probeReach,
      bandwidth,
    };
    this.power = (isIntegral(problem) && problem.power) || 0;
    this.outer = form.outer;
    this.forced = isIntegral(problem);
    this.sampler = new Sampler(size, tolerance, true);
    this.domain = new Domain(size, tolerance);
    this.initial = form.initial;
    if (!this.forced) form.forcing(interval[0], (this.initial = new Float64Array(size)));
    const start = this.carryInitialValues(problem);
    this.initialIntegral = new Float64Array(size);
    for (const i of this.carried) this.initialIntegral[i] = this.initial?.[i] ?? 0;
    this.terms = form.terms.map((term, k) =>
      this.makeTerm(this.domain.restrict(term), k === 0 ? start : undefined),
    );
    this.factored = this.terms.filter((term) => term instanceof FactoredTerm);
    this.general = this.terms.filter((term) => term instanceof KernelTerm);
  }

  /** The factor of z, `offset` after the start of a step. */
  leading(step: Span, offset: number): number {
    if (this.power === 0) return 1;
    return (between(instant(this.setting.interval[0]), step.start) + offset) ** this.power;
  }

  /** Prepares for the steps from one breakpoint towards the next, with z at the first. */
  restart(from: number, to: number, state: Float64Array): void {
    this.sampler.restart(from, to, this.setting.probeReach, this.form.forcing);
    for (const term of this.factored) term.restart(from, to, state);
  }

  /** Writes the forcing `offset` after the start of a step. */
  forcing(step: Span, offset: number, out: Float64Array): void {
    if (this.carried.length === this.setting.size) return void out.fill(0);
    this.sampler.sample(step, offset, this.form.forcing, out);
    for (const i of this.carried) out[i] = 0;
  }

  /** The user's forcing at exactly t, if there is one and it has a value there. */
  forcingAt(t: number): Float64Array | undefined {
    if (!this.forced) return undefined;
    const value = new Float64Array(this.setting.size);
    return staysFinite(() => this.form.forcing(t, value)) ? value : undefined;
  }

  /** A time inside the step just tried at which the data have a jump or a kink, if one can be found. */
  findBreak(step: Span, state: Float64Array): number | undefined {
    const { size } = this.setting;
    const slices = this.terms.map(
      (term): TimeFunction =>
        (t, out) =>
          term.slice(t, state, out),
    );
    if (this.forced) slices.unshift(this.form.forcing);
    let time: number | undefined;
    for (const slice of slices) staysFinite(() => (time ??= findBreak(step, size, slice)));
    return time;
  }

  /** After a value that was not finite: whether the state lies on an edge of the domain that was not yet known. */
  learnDomain(step: Span, state: Float64Array): boolean {
    const out = state.slice();
    return this.domain.learn(state, (z) =>
      this.terms.forEach((term) => term.slice(step.first, z, out)),
    );
  }

  private makeTerm(term: FormTerm, initial?: (i: number, k: number) => number): Term {
    const { setting } = this;
    const { of, convolution, weights, jacobian } = term;
    if (!of) return new KernelTerm(setting, term);
    const memories = weights.map((weight) =>
      convolution || weight.logarithmic
        ? new ConvolutionMemory(setting, weight, convolution ?? (() => 1))
        : new PowerMemory(setting, weight, initial),
    );
    return new FactoredTerm(setting, of, memories, jacobian);
  }

  /**
   * For an integer order, the repeated integrals of the right-hand side start from the initial values and so
   * are the derivatives of y. Otherwise a growing Taylor polynomial would have to cancel against them.
   */
  private carryInitialValues(problem: Problem): ((i: number, k: number) => number) | undefined {
    if (!isDifferential(problem)) return undefined;
    const { orders, size, lowerOrders, initial, initialDerivatives } = problem;
    const data = [initial, ...initialDerivatives].map(components);
    const isCarried = (i: number): boolean => Number.isInteger(orders[i % size]);
    for (let i = 0; i < size * (1 + lowerOrders.length); i++)
      if (isCarried(i)) this.carried.push(i);
    return (i, k) => (isCarried(i) ? data[orders[i % size] - k][i % size] : 0);
  }
}
