import { advance, between, type Instant, instant, makeSpan, type Span, ulp } from "../span.js";

/**
 * Chooses the steps from one breakpoint to the next. All but the last are powers of two, and start at a multiple of
 * their length: so tables are shared, a jump is bisected, and steps that double from a tiny one form a geometric mesh.
 */
export class StepControl {
  private start: Instant;
  private length: number;
  /** The time since the breakpoint, in steps of the present length. */
  private index = 0n;
  /** A step with less error than this is followed by a longer one. */
  private threshold = 1;
  /** The steps in which the threshold doubles again. It grows while longer steps keep failing. */
  private patience = 1;
  /** The error before the last doubling, until the doubled step has been judged. */
  private beforeDoubling = 0;
  /** The failures since the last accepted step. */
  private failures: { length: number; error: number }[] = [];

  /** No step is shorter than `shortest` or longer than `longest`. */
  constructor(
    from: number,
    /** The next breakpoint. It may be moved closer. */
    public to: number,
    private readonly shortest: number,
    private readonly longest: number,
  ) {
    this.start = instant(from);
    this.length = 2 ** Math.floor(Math.log2(longest));
  }

  get finished(): boolean {
    return this.start.hi === this.to && this.start.lo === 0;
  }

  /** The step to try. */
  propose(): Span {
    const { start, length, to } = this;
    const rest = between(start, instant(to));
    if (rest <= length * (this.failures.length > 0 ? 1 : 1.1))
      return makeSpan(start, instant(to), rest, to);
    return makeSpan(start, advance(start, length), length, to);
  }

  /** Moves past a step whose error was at most 1, or could not be lowered. */
  accept(step: Span, error: number): void {
    this.start = step.end;
    this.index++;
    this.failures = [];
    if (this.beforeDoubling > 0 && error < 0.01) this.patience = 1;
    this.beforeDoubling = 0;
    this.threshold = Math.min(2 ** (1 / this.patience) * this.threshold, 1);
    if (
      this.index % 2n === 0n &&
      Math.max(error, 1e-6) <= this.threshold &&
      2 * this.length <= this.longest
    ) {
      this.index /= 2n;
      this.length *= 2;
      this.beforeDoubling = Math.max(error, 1e-6);
    }
  }

  /** Shortens a step whose error was above 1, or infinite if it had no solution. Returns false if it cannot be. */
  reject(step: Span, error: number): boolean {
    const floor = Math.max(this.shortest, 2 ** -50 * ulp(this.start.hi));
    if (step.length < 2 * floor) return false;
    if (this.beforeDoubling > 0) {
      this.threshold = this.beforeDoubling / Math.min(2 * error, 4096);
      this.patience = Math.min(1.5 * this.patience, 8);
    }
    this.beforeDoubling = 0;
    const wanted = Math.max(step.length / 2 ** this.halvings(step.length, error), floor);
    const length = 2 ** Math.ceil(Math.log2(wanted) - 1e-9);
    this.index <<= BigInt(Math.round(Math.log2(this.length / length)));
    this.length = length;
    this.failures.push({ length: step.length, error });
    return true;
  }

  /** One; but repeated failures mean a singularity at the start, and the error's trend tells how far to go. */
  private halvings(length: number, error: number): number {
    const { failures } = this;
    if (failures.length < 2) return 1;
    const last = failures[failures.length - 1];
    const order = Math.log2(last.error / error) / Math.log2(last.length / length);
    const needed = order > 0 && order < Infinity ? Math.ceil(Math.log2(error) / order) : Infinity;
    // Inside the interval the trouble may lie further on, where a long way down would be wasted.
    const limit =
      this.index === 0n ? 3 ** (failures.length - 1) : 2 ** Math.max(failures.length - 4, 0);
    return Math.max(1, Math.min(needed, limit, 200));
  }
}
