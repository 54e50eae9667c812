import type { LagMoments } from "./lag-moments.js";

/** The most matrices that are kept. */
const maxBlocks = 20_000;

interface Block {
  readonly pastLength: number;
  readonly length: number;
  readonly merged: boolean;
  readonly matrix?: Float64Array;
}

/** The matrices of a convolution from past steps to present ones. They depend on two lengths and a gap, so most recur. */
export class LagBlocks {
  /** Whether the last matrix had to be computed. */
  wasNew = false;
  private readonly byGap = new Map<number, Block[]>();
  private count = 0;

  constructor(readonly moments: LagMoments) {}

  /** For `merged` steps there is a matrix only if the kernel is smooth across them. */
  get(
    pastLength: number,
    gap: number,
    length: number,
    magnitude: number,
    merged: boolean,
  ): Float64Array | undefined {
    const { moments } = this;
    const known = this.byGap.get(gap) ?? [];
    this.wasNew = false;
    for (const block of known) {
      if (block.pastLength === pastLength && block.length === length && block.merged === merged)
        return block.matrix;
    }
    this.wasNew = true;
    const matrix = moments[merged ? "smooth" : "distant"](pastLength, gap, length, magnitude);
    if (++this.count % maxBlocks === 0) this.byGap.clear();
    this.byGap.set(gap, [...known, { pastLength, length, merged, matrix }]);
    return matrix;
  }
}
