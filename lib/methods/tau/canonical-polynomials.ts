import { VolterraError } from "../../base/errors.js";
import { type Extended, extended, zero } from "../../numerics/extended/extended.js";
import { factorExtended } from "../../numerics/extended/linear.js";
import { indices } from "../../numerics/vectors.js";
import type { PolynomialSystem } from "./polynomial-system.js";

/** For each component, its coefficients in powers of x. Missing ones are zero. */
export type VectorPolynomial = Extended[][];

/**
 * The operator L = I − K on polynomials, and its inverse up to a residual of low degree. Powers of x lose a
 * digit or so with each degree, so all of it is in extended precision.
 */
export class CanonicalPolynomials {
  /** hᵢ: how far L can raise the degree in component i. */
  readonly heights: number[];
  /** Δⱼ: the lowest power that component j of a canonical polynomial holds. */
  readonly offsets: number[];
  private readonly gammas: Extended[] = [];
  private readonly solvers: ReturnType<typeof factorExtended>[] = [];
  private readonly images = new Map<string, ImageTerm[]>();

  constructor(private readonly system: PolynomialSystem) {
    const { terms, form } = system;
    this.heights = indices(form.size).map((i) =>
      terms.reduce((h, term) => (term.row === i ? Math.max(h, term.height) : h), 0),
    );
    this.offsets = this.heights.map((own, j) =>
      terms
        .filter(({ column }) => column === j)
        .reduce((least, { row, height }) => Math.min(least, this.heights[row] - height), own),
    );
  }

  /** The solver of Pᵣ, which takes the powers r + Δⱼ to the leading powers r + hᵢ; undefined if it is singular. */
  leadingSolver(r: number): ReturnType<typeof factorExtended> {
    if (r in this.solvers) return this.solvers[r];
    // The kernels are known only to double precision, so anything that cancels to this share counts as zero.
    const noise = 1e-13;
    const P = this.heights.map((height, i) =>
      this.offsets.map((offset, j) => {
        const leading = this.image(j, r + offset).filter(
          ({ row, power }) => row === i && power === r + height,
        );
        const sum = leading.reduce((total, { value }) => total.add(value), zero);
        return leading.some(({ value }) => Math.abs(sum.hi) <= noise * Math.abs(value.hi))
          ? zero
          : sum;
      }),
    );
    return (this.solvers[r] = factorExtended(P, noise));
  }

  /**
   * Splits f into Ly + a remainder whose component i has a degree below hᵢ. For f = xˡeᵢ, y is the canonical polynomial
   * Qᵢˡ and the remainder is −Rᵢˡ; running their recursion from the top down sums them without forming each.
   */
  divide(f: VectorPolynomial): { y: VectorPolynomial; remainder: Extended[] } {
    const { heights, offsets } = this;
    const rest = f.map((own) => [...own]);
    const top = Math.max(0, ...rest.map((own, i) => own.length - 1 - heights[i]));
    const y = offsets.map((offset) => indices(top + offset + 1).map(() => zero));
    for (let r = top; r >= 0; r--) {
      const solve = this.leadingSolver(r);
      if (!solve) {
        const message = `recursiveTau: the recursion breaks down at power ${r}, where the kernels' leading terms cancel.`;
        throw new VolterraError("ill-conditioned", `${message} Use chebyshevTau.`);
      }
      solve(rest.map((own, i) => own[r + heights[i]] ?? zero)).forEach((coefficient, j) => {
        y[j][r + offsets[j]] = coefficient;
        this.subtractImage(rest, j, r + offsets[j], coefficient);
      });
    }
    return {
      y,
      remainder: rest.flatMap((own, i) => indices(heights[i]).map((l) => own[l] ?? zero)),
    };
  }

  /** f − Ly. */
  residual(f: VectorPolynomial, y: VectorPolynomial): VectorPolynomial {
    const rest = f.map((own) => [...own]);
    y.forEach((own, j) => own.forEach((c, power) => this.subtractImage(rest, j, power, c)));
    return rest;
  }

  private subtractImage(f: VectorPolynomial, j: number, r: number, factor: Extended): void {
    for (const { row, power, value } of this.image(j, r)) {
      f[row][power] = (f[row][power] ?? zero).sub(value.mul(factor));
    }
  }

  /** The terms of L(xʳeⱼ). */
  private image(j: number, r: number): ImageTerm[] {
    const { terms, gamma } = this.system;
    const known = this.images.get(`${j},${r}`);
    if (known) return known;
    const integrals = terms
      .filter(({ column }) => column === j)
      .map(({ row, delta, q, height, coefficient }) => {
        const second = q + r + gamma;
        const beta = this.gammaOf(delta).mul(
          this.gammaOf(second).div(this.gammaOf(second + delta)),
        );
        return { row, power: r + height, value: beta.mul(-coefficient) };
      });
    const image = [{ row: j, power: r, value: extended(1) }, ...integrals];
    this.images.set(`${j},${r}`, image);
    return image;
  }

  /** Γ(k/γ). */
  private gammaOf(k: number): Extended {
    const { gamma } = this.system;
    const below = k - gamma;
    return (this.gammas[k] ??=
      below > 0 ? this.gammaOf(below).mul(below).div(gamma) : extended(k).div(gamma).gamma());
  }
}

/** value · x^power in the component `row`. */
interface ImageTerm {
  readonly row: number;
  readonly power: number;
  readonly value: Extended;
}
