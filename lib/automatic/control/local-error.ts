import { EdgeCheck } from "./edge-check.js";
import type { Equation } from "../stepping/equation.js";
import { IntegrandCheck } from "./integrand-check.js";
import { measureNoise, noiseMargin, Plateau } from "./noise.js";
import { largestOf, type Shape, shapeReader } from "./shape.js";
import type { Span } from "../span.js";
import type { Stages } from "../stepping/stages.js";

/** The share of the tolerance that a step may use. */
const safety = 0.4;

/**
 * Judges a solved step by three signs: the last Legendre coefficients of y, the equation at the step's start, and
 * roughness in the integrands. What noise explains is forgiven, since no shorter step would remove it.
 */
export class LocalError {
  /** The error of y on the step, as |error|/(1 + |y|), before any allowance for noise. */
  raw = 0;
  /** Whether the step showed a kink, a jump or noise. */
  rough = false;
  private readonly edge: EdgeCheck;
  private readonly integrands: readonly IntegrandCheck[];
  private readonly plateau: Plateau;
  private readonly shapeOf: ReturnType<typeof shapeReader>;
  /** For each component of z: its shape, its value at the start, its allowed error and its noise. */
  private readonly shapes: Shape[] = [];
  private readonly start: Float64Array;
  private readonly allowed: Float64Array;
  private readonly noise: Float64Array;
  private readonly scatter: Float64Array;

  constructor(
    private readonly equation: Equation,
    private readonly stages: Stages,
  ) {
    const { setting } = equation;
    const vector = (): Float64Array => new Float64Array(setting.size);
    [this.start, this.allowed, this.noise] = [vector(), vector(), vector()];
    this.scatter = new Float64Array(setting.scheme.points * setting.size);
    this.edge = new EdgeCheck(equation, stages);
    this.integrands = equation.factored.map((term) => new IntegrandCheck(setting, term, stages));
    this.plateau = new Plateau(safety * setting.tolerance);
    this.shapeOf = shapeReader(setting);
  }

  /** The error of the step in units of what is allowed. Each allowance is worked out only if it could matter. */
  measure(step: Span): number {
    const { edge, shapes, allowed } = this;
    this.readSigns(step);
    this.noise.fill(0);
    let error = this.total(step);
    if (error < 0.01) return error;
    this.findNoise(step, this.rough && error > 0.25);
    error = this.total(step);
    if (error <= 1 || this.equation.general.length === 0) return error;
    if (shapes.some(({ tail }, i) => tail > 1e-3 * Math.abs(edge.mismatch[i]) + allowed[i]))
      return error;
    edge.allowForJump(step);
    return this.total(step);
  }

  /** Notes that the step just measured was rejected. */
  reject(): void {
    this.plateau.reject(this.raw);
  }

  /** Notes that it was accepted. */
  accept(): void {
    this.edge.accept();
    this.plateau.accept();
  }

  private readSigns(step: Span): void {
    const { shapes, start, edge } = this;
    const { z } = this.stages;
    const { size, outputs, tolerance } = this.equation.setting;
    for (let i = 0; i < size; i++) {
      shapes[i] = this.shapeOf(z, i);
      let low = (start[i] = shapes[i].start);
      let high = low;
      for (let k = i; k < z.length; k += size) {
        low = Math.min(low, z[k]);
        high = Math.max(high, z[k]);
      }
      this.allowed[i] = safety * tolerance * (1 + Math.max(low, -high, 0));
    }
    edge.measure(step, start);
    this.rough = shapes.some(
      ({ rough, tail }, i) => rough || Math.abs(edge.mismatch[i]) > 10 * tail,
    );
    // A layer in a derivative or in the memory may be too thin for the nodes; the integrands must see it.
    for (let i = outputs; i < size; i++) start[i] -= edge.mismatch[i];
    for (const integrand of this.integrands) if (integrand.measure(step, start)) this.rough = true;
  }

  /** Sets `noise` from the solver's own rounding and, if `probe`, from the scatter of the user's functions. */
  private findNoise(step: Span, probe: boolean): void {
    const { equation, noise, scatter } = this;
    const { forcing, history, leading, matrix } = this.stages;
    const { size } = equation.setting;
    if (probe) {
      measureNoise(
        equation.setting,
        step,
        (span, offset, out) => equation.forcing(span, offset, out),
        noise,
      );
      for (const integrand of this.integrands) integrand.allowForNoise(step, noise);
    }
    for (const term of equation.terms) term.addRounding(noise);
    for (let i = 0; i < size; i++) {
      noise[i] += Number.EPSILON * (largestOf(forcing, size, i) + largestOf(history, size, i));
      for (let j = 0; j < leading.length; j++)
        scatter[j * size + i] = (j % 2 ? noise[i] : -noise[i]) / leading[j];
    }
    // That is noise in the equations. If they are stiff, z has less.
    matrix.solve(scatter);
    for (let i = 0; i < size; i++) {
      noise[i] = Math.min(
        largestOf(scatter, size, i),
        equation.outer ? Infinity : noise[i] / leading[0],
      );
    }
    for (const integrand of this.integrands) integrand.allowForStateNoise(noise);
  }

  private total(step: Span): number {
    const { equation, shapes, allowed, noise } = this;
    const { mismatch } = this.edge;
    const { size, outputs, tolerance, scheme } = equation.setting;
    const relativeNoise = this.stages.noise + this.plateau.level + Number.EPSILON;
    // A general kernel is integrated exactly for the interpolant of z, so the derivatives that it receives count too.
    const watched = equation.general.length > 0 ? Math.max(size - outputs, outputs) : outputs;
    let error = 0;
    this.raw = 0;
    for (let i = 0; i < watched; i++) {
      const { tail, rough, start } = shapes[i];
      const forgiven = noiseMargin * (noise[i] + relativeNoise * (1 + Math.abs(start)));
      if (i < outputs) {
        const found = Math.max(rough ? 4 * tail : tail, Math.abs(mismatch[i]));
        error = Math.max(error, (found - forgiven) / allowed[i]);
        this.raw = Math.max(this.raw, (safety * tolerance * found) / allowed[i]);
      } else {
        const mean = (rough ? tail / 2 : 0) + scheme.nodes[0] * Math.abs(mismatch[i]);
        error = Math.max(error, (step.length * (mean - forgiven)) / allowed[i]);
      }
    }
    for (const integrand of this.integrands) error = Math.max(error, integrand.harm(step, allowed));
    return error;
  }
}
