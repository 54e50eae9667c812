import { makeSpan, type Span } from "./span.js";
import type { Setting } from "./term.js";

/** A function on a step; or on two merged `parts`, as the polynomial with the same moments. */
export interface Stretch {
  readonly span: Span;
  readonly values: Float64Array;
  readonly parts?: readonly [Stretch, Stretch];
}

/** The past steps, merged in pairs like the digits of a binary counter, so that a few stretches cover a long past. */
export class StepTree {
  private readonly roots: Stretch[] = [];

  constructor(private readonly setting: Setting) {}

  /** Appends a step, and keeps its array of values. */
  push(span: Span, values: Float64Array): void {
    const { roots } = this;
    let newest: Stretch = { span, values };
    while (roots.length > 0 && roots[roots.length - 1].span.length < 2 * newest.span.length) {
      newest = this.merge(roots.splice(-1)[0], newest);
    }
    roots.push(newest);
  }

  /** Offers `take` stretches that cover the past. Where it returns false, it is offered the parts. */
  visit(take: (stretch: Stretch) => boolean): void {
    const pending = [...this.roots];
    for (let stretch = pending.pop(); stretch; stretch = pending.pop()) {
      if (!take(stretch) && stretch.parts) pending.push(stretch.parts[0], stretch.parts[1]);
    }
  }

  private merge(older: Stretch, newer: Stretch): Stretch {
    const { scheme, size } = this.setting;
    const { nodes, weights, points: p } = scheme;
    const span = makeSpan(older.span.start, newer.span.end, older.span.length + newer.span.length);
    const values = new Float64Array(p * size);
    const basis = new Float64Array(p);
    // The basis is orthogonal, so the projection's value at node j is ∫ lⱼ f / weightⱼ.
    for (const part of [older, newer]) {
      const share = part.span.length / span.length;
      for (let m = 0; m < p; m++) {
        scheme.basis((part === older ? 0 : 1 - share) + share * nodes[m], basis);
        for (let j = 0; j < p; j++) {
          const factor = (share * weights[m] * basis[j]) / weights[j];
          for (let i = 0; i < size; i++) values[j * size + i] += factor * part.values[m * size + i];
        }
      }
    }
    return { span, values, parts: [older, newer] };
  }
}
