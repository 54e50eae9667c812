import { legendrePolynomials } from "../../numerics/approximation/polynomials.js";

/** Whether U′ may jump between steps ("C0") or not ("C1"). */
export type Continuity = "C0" | "C1";

/**
 * The polynomials of degree r that one step can take. On a step of length k, with x from 0 to 1,
 *
 *     U = u + k x v + k² Σ Fⱼ Aⱼ(x),    U′ = v + k Σ Fⱼ Aⱼ′(x),
 *
 * where u and v come from the step before. The Aⱼ are chosen so that the Petrov–Galerkin equations say:
 * Fⱼ is the j-th Legendre coefficient of the right-hand side. For C¹, Aⱼ″ = Pⱼ with j < r − 1. For C⁰,
 * j < r, and Pᵣ₋₁ stands in for Pᵣ in Aⱼ′, which keeps U′(1) and makes the jump at 0.
 */
export class TrialSpace {
  /** The number of test polynomials, and of unknowns Fⱼ in each component. */
  readonly tests: number;
  private readonly work: Float64Array;

  constructor(
    readonly degree: number,
    private readonly continuity: Continuity,
  ) {
    this.tests = continuity === "C0" ? degree : degree - 1;
    this.work = new Float64Array(this.tests + 2);
  }

  /** The derivative of the given order of each Aⱼ at x. The next call overwrites the result. */
  shapes(x: number, order: number): Float64Array {
    const { work, tests } = this;
    legendrePolynomials(x, work);
    if (order === 0) integrate(work);
    for (let d = 1; d < order; d++) differentiate(work);
    if (this.continuity === "C0") work[tests] = work[tests - 1];
    integrate(work);
    return work;
  }
}

/** One step of a solution. */
export interface Step {
  readonly space: TrialSpace;
  readonly start: number;
  readonly length: number;
  /** What the step inherits: u for each component, then v for each. */
  readonly inherited: Float64Array;
  /** The coefficients Fⱼ, component after component. */
  readonly coefficients: Float64Array;
}

/** Writes a derivative of U, at the share x of the step, to `out` from `offset` on. */
export function evaluateStep(
  { space, length: k, inherited, coefficients }: Step,
  x: number,
  order: number,
  out: Float64Array,
  offset = 0,
): void {
  const size = inherited.length / 2;
  const shapes = space.shapes(x, order);
  const scale = order === 0 ? k * k : order === 1 ? k : k ** (2 - order);
  for (let i = 0, at = 0; i < size; i++) {
    let sum = 0;
    for (let j = 0; j < space.tests; j++) sum += coefficients[at++] * shapes[j];
    const v = inherited[size + i];
    if (order === 0) out[offset + i] = inherited[i] + (k * x * v + scale * sum);
    else out[offset + i] = (order === 1 ? v : 0) + scale * sum;
  }
}

/** Writes U and then U′, at the share x of the step, to `z`. */
export function stateAt(step: Step, x: number, z: Float64Array): void {
  evaluateStep(step, x, 0, z);
  evaluateStep(step, x, 1, z, z.length / 2);
}

/** Turns values of the Pⱼ into those of their integrals (Pⱼ₊₁ − Pⱼ₋₁)/(4j + 2), the last one aside. */
function integrate(values: Float64Array): void {
  for (let j = 0, before = -values[0]; j + 1 < values.length; j++) {
    const current = values[j];
    values[j] = (values[j + 1] - before) / (4 * j + 2);
    before = current;
  }
}

/** Turns values of the Pⱼ into those of their derivatives, by P′ⱼ₊₁ = P′ⱼ₋₁ + (4j + 2) Pⱼ. */
function differentiate(values: Float64Array): void {
  for (let j = 0, before = 0, current = 0; j < values.length; j++) {
    const next = before + (4 * j + 2) * values[j];
    values[j] = current;
    before = current;
    current = next;
  }
}
