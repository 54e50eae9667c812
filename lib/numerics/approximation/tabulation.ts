import { edgeNodes, legendreTransform } from "../quadrature/legendre-panel.js";
import { findCell } from "../mesh.js";
import { legendrePolynomials } from "./polynomials.js";
import { dot, indices, maxNorm } from "../vectors.js";

/** The components of a function at one point, and how far they may be off beyond rounding. */
export type Sampler = (t: number) => { value: ArrayLike<number>; error: number };

/** A function on [from, to], as one shifted Legendre series for each component. */
export interface Piece {
  readonly from: number;
  readonly to: number;
  readonly series: readonly Float64Array[];
  /** Whether the series meet the function to the level of its noise. */
  readonly resolved: boolean;
}

/** The most terms of a piece's series. */
export const pieceTerms = 24;

let rule: { nodes: Float64Array; transform: Float64Array } | undefined;
const basis = new Float64Array(pieceTerms);

/** The value at x in [0, 1] of a piece's series. */
export function seriesValue(series: Float64Array, x: number): number {
  legendrePolynomials(x, basis);
  return dot(series, basis);
}

/** Interpolates a function on one piece. `before` is the tail of the piece that it is half of. */
function fitPiece(f: Sampler, from: number, to: number, before: number): Piece & { tail: number } {
  const nodes = rule?.nodes ?? edgeNodes(pieceTerms);
  const { transform } = (rule ??= { nodes, transform: legendreTransform(nodes) });
  const samples = Array.from(nodes, (x) => f(from + (to - from) * x));
  const series = indices(samples[0].value.length).map((i) => {
    const values = samples.map(({ value }) => value[i]);
    return nodes.map((_, k) => dot(values, transform.subarray(k * pieceTerms)));
  });
  const largest = (a: number, b: number): number =>
    maxNorm(series.map((c) => maxNorm(c.subarray(a, b))));
  const [scale, tail] = [largest(0, pieceTerms), largest(pieceTerms - 4, pieceTerms)];
  // Rounding a node moves the value by the slope times as much.
  const jitter = (Math.max(Math.abs(from), Math.abs(to)) / (to - from)) * largest(1, pieceTerms);
  const noise = 8 * Number.EPSILON * (scale + jitter) + maxNorm(samples.map(({ error }) => error));
  const stalled = tail < 1e-12 * scale && tail > 0.6 * before;
  return { from, to, series, tail, resolved: tail <= noise || stalled };
}

interface Branch {
  readonly piece: ReturnType<typeof fitPiece>;
  readonly halves: Branch[];
}

/** A function as a piecewise polynomial, to rounding level. Pieces are fitted, and halved, only when they are asked for. */
export class Tabulation {
  private readonly roots: Branch[] = [];

  /**
   * @param cuts The ends of the first pieces, increasing.
   * @param depth How often a piece may be halved.
   */
  constructor(
    private readonly f: Sampler,
    private readonly cuts: readonly number[],
    private readonly depth: number,
  ) {}

  /** The piece that holds t. */
  pieceAt(t: number): Piece {
    const k = findCell(this.cuts, t);
    let branch = (this.roots[k] ??= this.branch(this.cuts[k], this.cuts[k + 1], Infinity));
    for (let level = 0; !branch.piece.resolved && level < this.depth; level++) {
      const { from, to, tail } = branch.piece;
      const middle = (from + to) / 2;
      branch =
        t <= middle
          ? (branch.halves[0] ??= this.branch(from, middle, tail))
          : (branch.halves[1] ??= this.branch(middle, to, tail));
    }
    return branch.piece;
  }

  /** The function at t: from its piece, or where no piece resolves it, from the function itself. */
  at(t: number): ArrayLike<number> {
    const piece = t >= this.cuts[0] ? this.pieceAt(t) : undefined;
    if (!piece?.resolved) return this.f(t).value;
    legendrePolynomials((t - piece.from) / (piece.to - piece.from), basis);
    return piece.series.map((series) => dot(series, basis));
  }

  /** All pieces in order, or undefined if there are more than `most`. */
  pieces(most: number): Piece[] | undefined {
    const pieces: Piece[] = [];
    for (
      let t = this.cuts[this.cuts.length - 1];
      t > this.cuts[0];
      t = pieces[pieces.length - 1].from
    ) {
      if (pieces.push(this.pieceAt(t)) > most) return undefined;
    }
    return pieces.reverse();
  }

  private branch(from: number, to: number, before: number): Branch {
    return { piece: fitPiece(this.f, from, to, before), halves: [] };
  }
}

/** Cuts of [a, b] at the breakpoints, and at distances from a that double from about `nearest` on. */
export function doublingCuts(
  [a, b]: readonly number[],
  nearest: number,
  breakpoints: readonly number[],
): number[] {
  const count = Math.max(1, Math.round(Math.log2((b - a) / nearest)));
  const doubling = indices(count).map((k) => a + (b - a) * 2 ** (k - count));
  const later = breakpoints.filter((t) => t > doubling[0]);
  return [...new Set([...doubling, ...later, b])].sort((s, t) => s - t);
}
