import { isDifferential } from "../problems/differential.js";
import { type FormTerm, type IntegralForm, integralForm } from "../problems/integral-form.js";
import { isIntegral } from "../problems/integral.js";
import { components, type Problem } from "../problems/problem.js";
import { ConvolutionMemory } from "./convolution-memory.js";
import { FactoredTerm } from "./factored-term.js";
import { KernelTerm } from "./kernel-term.js";
import { PowerMemory } from "./power-memory.js";
import { staysFinite } from "./probe.js";
import { schemeWith } from "./scheme.js";
import { after, before, between, instant, type Span, timeIn, ulp } from "./span.js";
import type { Setting, Term } from "./term.js";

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
  /** Whether the forcing is the user's, and so may be rough. */
  readonly forced: boolean;
  private readonly form: IntegralForm;
  /** The components whose part of the forcing is carried by their integrals. */
  private readonly carried: number[] = [];
  private readonly neighbour: Float64Array;

  constructor(problem: Problem, tolerance: number, points: number) {
    const form = (this.form = integralForm(problem));
    const { interval, size, bandwidth } = form;
    const scheme = schemeWith(points);
    this.setting = { scheme, interval, size, outputs: problem.size, tolerance, bandwidth };
    this.power = (isIntegral(problem) && problem.power) || 0;
    this.outer = form.outer;
    this.forced = isIntegral(problem);
    this.neighbour = new Float64Array(size);
    this.initial = form.initial;
    if (!this.forced) form.forcing(interval[0], (this.initial = new Float64Array(size)));
    const start = this.carryInitialValues(problem);
    this.terms = form.terms.map((term, k) => this.makeTerm(term, k === 0 ? start : undefined));
    this.factored = this.terms.filter((term) => term instanceof FactoredTerm);
    this.general = this.terms.filter((term) => term instanceof KernelTerm);
  }

  /** The factor of z, `offset` after the start of a step. */
  leading(step: Span, offset: number): number {
    if (this.power === 0) return 1;
    return (between(instant(this.setting.interval[0]), step.start) + offset) ** this.power;
  }

  /** Writes the forcing `offset` after the start of a step, between two numbers if rounding the time would show. */
  forcing(step: Span, offset: number, out: Float64Array): void {
    const { form, neighbour } = this;
    const t = timeIn(step, offset);
    form.forcing(t, out);
    if (step.first < step.last && ulp(t) > 0.02 * this.setting.tolerance * step.length) {
      const excess = step.start.hi - t + (step.start.lo + offset);
      const other = t === step.first || (excess > 0 && t < step.last) ? after(t) : before(t);
      form.forcing(other, neighbour);
      const share = excess / (other - t);
      for (let i = 0; i < out.length; i++) out[i] += share * (neighbour[i] - out[i]);
    }
    for (const i of this.carried) out[i] = 0;
  }

  /** The user's forcing at exactly t, if there is one and it has a value there. */
  forcingAt(t: number): Float64Array | undefined {
    const { form, neighbour } = this;
    return this.forced && staysFinite(() => form.forcing(t, neighbour)) ? neighbour : undefined;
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
