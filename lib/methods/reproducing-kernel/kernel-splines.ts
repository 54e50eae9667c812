import { checkCondition } from "../../numerics/algebra/condition.js";
import { horner } from "../../numerics/approximation/polynomials.js";
import { type Extended, extended, one, zero } from "../../numerics/extended/extended.js";
import { dotExtended, factorExtended, hornerExtended } from "../../numerics/extended/linear.js";
import { powerRule } from "../../numerics/quadrature/product-weights.js";
import { reciprocalGamma } from "../../numerics/special/classical.js";
import { indices, maxNorm } from "../../numerics/vectors.js";

/** A piecewise polynomial: for each cell of a mesh, its coefficients in powers of the distance from the cell's start. */
export type Spline = readonly Float64Array[];

/** Past this condition number, extended precision leaves the cardinal functions fewer than about ten digits. */
const gramLimit = 1e23;

/**
 * The cardinal functions, at the inner nodes of the mesh, of the span of the reproducing kernels of W₂ᵏ there. They vanish
 * at the start. The kernels are all but dependent, so this is in extended precision.
 */
export function cardinalSplines(mesh: Float64Array, k: number): Spline[] {
  const length = mesh[mesh.length - 1] - mesh[0];
  const x = Array.from(mesh, (t) => extended(t).sub(mesh[0]).div(length));
  const nodes = x.slice(1, -1);
  const top = 2 * k - 1;
  const factorial = (n: number): Extended => (n > 1 ? factorial(n - 1).mul(n) : one);
  // The kernel at y is Σ a[i] xⁱ + jump · (x − y)₊^(2k−1).
  const jump = extended((-1) ** k).div(factorial(top));
  const a = nodes.map((y) =>
    indices(top + 1).map((i) => {
      const [power, sign] = i < k ? [i, Number(i > 0)] : [top - i, (-1) ** (i - k)];
      return y
        .pow(power)
        .mul(sign)
        .div(factorial(i).mul(factorial(power)));
    }),
  );
  // By symmetry, the kernel at the later node can always be taken at the earlier one, before its jump.
  const gram = nodes.map((_, i) =>
    nodes.map((_, l) => hornerExtended(a[Math.max(i, l)], nodes[Math.min(i, l)])),
  );
  const solve = factorExtended(gram);
  const inverse = nodes.map((_, j) => solve?.(nodes.map((_, i) => (i === j ? one : zero))) ?? []);
  const condition = solve ? maxNorm(inverse.flat().map(({ hi }) => hi)) : Infinity;
  const advice = "Use fewer steps or a lower smoothness.";
  checkCondition("reproducingKernel: the kernels' Gram matrix", condition, advice, gramLimit);

  return inverse.map((c) => {
    const p = indices(top + 1).map((i) =>
      dotExtended(
        c,
        a.map((own) => own[i]),
      ),
    );
    return indices(mesh.length - 1).map((cell) => {
      if (cell > 0) {
        const h = x[cell].sub(x[cell - 1]);
        for (let low = 0; low < top; low++) {
          for (let i = top - 1; i >= low; i--) p[i] = p[i].add(p[i + 1].mul(h));
        }
        p[top] = p[top].add(jump.mul(c[cell - 1]));
      }
      return Float64Array.from(p, ({ hi }, i) => hi / length ** i);
    });
  });
}

/** A point of a quadrature rule, at a distance `offset` from the start of a cell. */
export interface CellPoint {
  readonly cell: number;
  readonly offset: number;
  readonly weight: number;
}

/** A rule for ∫ (t − s)^(−singularity) f(s) ds from the start to the node t, with `points` for each cell of f. */
export function ruleToNode(
  mesh: Float64Array,
  node: number,
  singularity: number,
  points: number,
): CellPoint[] {
  return indices(node).flatMap((cell) => {
    const h = mesh[cell + 1] - mesh[cell];
    const { nodes, weights } = powerRule(singularity, (mesh[node] - mesh[cell + 1]) / h, points);
    const scale = h ** (1 - singularity);
    return Array.from(nodes, (u, k) => ({ cell, offset: h * (1 - u), weight: scale * weights[k] }));
  });
}

/** Row i holds the Caputo derivatives of the splines at the inner node i + 1. */
export function caputoMatrix(
  mesh: Float64Array,
  splines: readonly Spline[],
  order: number,
): Float64Array[] {
  const whole = Math.ceil(order);
  return splines.map((_, i) => {
    const rule =
      order === whole
        ? [{ cell: i + 1, offset: 0, weight: 1 }]
        : ruleToNode(mesh, i + 1, order + 1 - whole, splines[0][0].length / 2);
    const scale = order === whole ? 1 : reciprocalGamma(whole - order);
    return Float64Array.from(splines, (spline) =>
      rule.reduce(
        (sum, { cell, offset, weight }) =>
          sum + scale * weight * horner(spline[cell], offset, whole),
        0,
      ),
    );
  });
}
