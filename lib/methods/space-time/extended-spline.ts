import { VolterraError } from "../../base/errors.js";
import { LuMatrix } from "../../numerics/algebra/lu.js";
import { horner } from "../../numerics/approximation/polynomials.js";
import { findCell, type Interval, uniformMesh } from "../../numerics/mesh.js";

/**
 * Extended cubic B-splines on equal cells: C² piecewise quartics with a shape parameter η, which are the
 * cubic B-splines for η = 0. A spline is its coefficients C₋₁ … C_{N+1}, so knot j reads the entries j … j + 2.
 */
export class ExtendedSpline {
  readonly knots: readonly number[];
  private readonly h: number;
  /** At a knot, V = α₁C₋ + α₂C + α₁C₊ and V″ = λ(C₋ − 2C + C₊). */
  private readonly alpha1: number;
  private readonly alpha2: number;
  private readonly lambda: number;
  /** The outer and the middle piece of a B-spline, by powers of the share s of the cell. */
  private readonly outer: readonly number[];
  private readonly middle: readonly number[];

  constructor(domain: Interval, cells: number, eta: number) {
    this.knots = uniformMesh(domain, cells);
    this.h = (domain[1] - domain[0]) / cells;
    this.alpha1 = (4 - eta) / 24;
    this.alpha2 = (8 + eta) / 12;
    this.lambda = (2 + eta) / (2 * this.h ** 2);
    this.outer = [0, 0, 0, 4 * (1 - eta), 3 * eta].map((c) => c / 24);
    this.middle = [4 - eta, 12, 6 * (2 + eta), -12, -3 * eta].map((c) => c / 24);
  }

  /** V at knot j. */
  knotValue(C: Float64Array, j: number): number {
    return this.alpha1 * (C[j] + C[j + 2]) + this.alpha2 * C[j + 1];
  }

  /** V″ at knot j. */
  knotCurvature(C: Float64Array, j: number): number {
    return this.lambda * (C[j] - 2 * C[j + 1] + C[j + 2]);
  }

  /** The derivative of an order at x; at a knot, its limit from the left. */
  evaluate(C: Float64Array, x: number, order: number): number {
    const j = findCell(this.knots, x);
    const s = (x - this.knots[j]) / this.h;
    const falling =
      C[j] * horner(this.outer, 1 - s, order) + C[j + 1] * horner(this.middle, 1 - s, order);
    const rising =
      C[j + 2] * horner(this.middle, s, order) + C[j + 3] * horner(this.outer, s, order);
    return ((order % 2 ? -falling : falling) + rising) / this.h ** order;
  }

  /**
   * The solver for a spline with V − W V″ given at the inner knots, and both V and V″ at the ends. It
   * overwrites [V″(a), V(a), the inner values, V(b), V″(b)] with the coefficients.
   */
  collocation(W: number): (data: Float64Array) => void {
    const { alpha1, alpha2, lambda } = this;
    const last = this.knots.length + 1;
    const matrix = new LuMatrix(last + 1, 2);
    const setRow = (row: number, centre: number, side: number, middle: number): void => {
      for (const d of [-1, 0, 1]) matrix.entries[matrix.index(row, centre + d)] = d ? side : middle;
    };
    setRow(0, 1, 1, -2);
    for (let row = 1; row < last; row++) {
      const stiffness = row === 1 || row === last - 1 ? 0 : W * lambda;
      setRow(row, row, alpha1 - stiffness, alpha2 + 2 * stiffness);
    }
    setRow(last, last - 1, 1, -2);
    if (!matrix.factor()) {
      throw new VolterraError("ill-conditioned", "The spline's collocation matrix is singular.");
    }
    return (data) => {
      data[0] /= lambda;
      data[last] /= lambda;
      matrix.solve(data);
    };
  }
}
