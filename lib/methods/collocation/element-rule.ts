import { allocate, checkSize, limits } from "../../base/limits.js";
import { type Basis, lagrangeBasis } from "../../numerics/approximation/lagrange.js";
import { gaussLegendre } from "../../numerics/quadrature/gauss.js";
import { stencilWeights } from "../../numerics/quadrature/product-weights.js";
import { familyRule, type NodeFamily } from "./nodes.js";

/** How the solution is interpolated on an element, and how integrals over a span of it are taken. */
export interface ElementScheme {
  readonly nodes: NodeFamily;
  readonly degree: number;
  /** The points, of the same family, on each piece of a span. Default: degree + 1. */
  readonly quadraturePoints?: number;
  /** The pieces of a span. Default 1. */
  readonly partitions?: number;
  /** Piece l begins at (1 − l/partitions)^partitionGrading of the span's length before its end. Default 1. */
  readonly partitionGrading?: number;
}

/**
 * The nodes of the reference element and the composite rule for a span, which is a past element or the
 * part of the current one up to a collocation point. Under a weight (t − s)^(−singularity) the points
 * stay, and the weights become those of product integration.
 */
export class ElementRule {
  /** The interpolation nodes in [0, 1]. */
  readonly nodes: Float64Array;
  readonly basis: Basis;
  /** Each quadrature point's distance from the end of the span, in span lengths. */
  readonly back: Float64Array;
  /** The weights for a span of length 1. */
  readonly weights: Float64Array;
  private readonly breaks: Float64Array;
  private readonly stencil: Float64Array;
  private readonly tables = new Map<number, Float64Array>();
  private readonly pieceWeights = new Map<number, PieceWeights>();

  constructor(scheme: ElementScheme) {
    const { degree, quadraturePoints = degree + 1, partitions = 1, partitionGrading = 1 } = scheme;
    // One table for each node, of every cardinal polynomial at every quadrature point.
    const storage = partitions * quadraturePoints * (degree + 1) ** 2;
    const advice = "Use a lower degree, or fewer partitions or quadraturePoints.";
    checkSize("The storage for an element's tables", storage, limits.storage, advice);
    const piece = familyRule(scheme.nodes, quadraturePoints);
    this.nodes = familyRule(scheme.nodes, degree + 1).nodes;
    this.basis = lagrangeBasis(this.nodes);
    this.stencil = piece.nodes.map((x) => 1 - x);
    this.breaks = Float64Array.from(
      { length: partitions + 1 },
      (_, l) => (1 - l / partitions) ** partitionGrading,
    );
    this.back = allocate(partitions, quadraturePoints);
    this.weights = allocate(partitions, quadraturePoints);
    for (let l = 0, k = 0; l < partitions; l++) {
      const width = this.breaks[l] - this.breaks[l + 1];
      for (let q = 0; q < quadraturePoints; q++, k++) {
        this.back[k] = this.breaks[l + 1] + width * this.stencil[q];
        this.weights[k] = width * piece.weights[q];
      }
    }
  }

  /** The cardinal polynomials at the quadrature points of the span [0, c]: one row a point. */
  table(c: number): Float64Array {
    let table = this.tables.get(c);
    if (!table) {
      const { back, nodes, basis } = this;
      table = allocate(back.length, nodes.length);
      for (let k = 0; k < back.length; k++)
        basis(c - c * back[k], table.subarray(k * nodes.length));
      this.tables.set(c, table);
    }
    return table;
  }

  /** Writes, from `offset` on, the weights for (t − s)^(−singularity) on a span that ends `gap` before t. */
  productWeights(
    singularity: number,
    length: number,
    gap: number,
    out: Float64Array,
    offset: number,
  ): void {
    const { breaks, stencil } = this;
    const piece = this.pieceWeights.get(singularity) ?? pieceWeights(singularity, stencil);
    this.pieceWeights.set(singularity, piece);
    for (let l = 1, k = offset; l < breaks.length; l++, k += stencil.length) {
      const width = length * (breaks[l - 1] - breaks[l]);
      const distance = (gap + length * breaks[l]) / width;
      // Strong grading leaves pieces whose width underflows.
      if (!Number.isFinite(distance)) {
        out.fill(0, k, k + stencil.length);
        continue;
      }
      const [weights, scale] = [piece(distance), width ** (1 - singularity)];
      for (let q = 0; q < stencil.length; q++) out[k + q] = scale * weights[q];
    }
  }
}

type PieceWeights = (gap: number) => Float64Array;

/** `stencilWeights` without its allocations in the two common cases: no gap, and a gap of a piece or more. */
function pieceWeights(singularity: number, stencil: Float64Array): PieceWeights {
  const n = stencil.length;
  const general = stencilWeights(singularity, stencil);
  const touching = general(0);
  const fine = gaussLegendre(Math.ceil(n / 2) + 11);
  const table = new Float64Array(fine.nodes.length * n);
  const basis = lagrangeBasis(stencil);
  fine.nodes.forEach((u, k) => basis(u, table.subarray(k * n)));
  const distant = new Float64Array(n);
  return (gap) => {
    if (gap < 1) return gap === 0 ? touching : general(gap);
    distant.fill(0);
    for (let k = 0; k < fine.nodes.length; k++) {
      const weight = fine.weights[k] * (gap + fine.nodes[k]) ** -singularity;
      for (let q = 0; q < n; q++) distant[q] += weight * table[k * n + q];
    }
    return distant;
  };
}

const cache = new Map<string, ElementRule>();
const cacheCapacity = 8_000_000;
let cachedNumbers = 0;

/** The rule of a scheme. Its tables cost more than a short solve, so recent ones are kept. */
export function elementRule(scheme: ElementScheme): ElementRule {
  const { nodes, degree, quadraturePoints, partitions, partitionGrading } = scheme;
  const key = `${nodes} ${degree} ${quadraturePoints} ${partitions} ${partitionGrading}`;
  const known = cache.get(key);
  if (known) return known;
  const rule = new ElementRule(scheme);
  cache.set(key, rule);
  cachedNumbers += rule.back.length * rule.nodes.length ** 2;
  if (cachedNumbers > cacheCapacity) {
    cache.clear();
    cachedNumbers = 0;
  }
  return rule;
}
