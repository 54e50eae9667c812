import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { Checker } from "../../base/checks.js";
import { limits } from "../../base/limits.js";
import { beta } from "../special/classical.js";

/** A quadrature rule: the integral is about Σ weights[k] f(nodes[k]). Rules are cached, so never write to them. */
export interface Rule {
  /** The points, in increasing order. */
  readonly nodes: Float64Array;
  /** One weight for each point. */
  readonly weights: Float64Array;
}

/**
 * The Gauss rule of a weight whose monic orthogonal polynomials obey
 * pₖ₊₁ = (x − a[k]) pₖ − b[k] pₖ₋₁, where b[0] is the weight's integral (Golub and Welsch).
 */
export function gaussFromRecurrence(a: ArrayLike<number>, b: ArrayLike<number>): Rule {
  const matrix = Matrix.diag(Array.from(a));
  for (let k = 1; k < a.length; k++) {
    matrix.set(k, k - 1, Math.sqrt(b[k])).set(k - 1, k, Math.sqrt(b[k]));
  }
  const eigen = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return {
    nodes: Float64Array.from(eigen.realEigenvalues),
    weights: Float64Array.from(eigen.eigenvectorMatrix.getRow(0), (v) => b[0] * v * v),
  };
}

const cache = new Map<string, Rule>();
const cacheSize = 2000;

function cached(key: string, build: () => Rule): Rule {
  const rule = cache.get(key) ?? build();
  if (cache.size >= cacheSize) cache.clear();
  cache.set(key, rule);
  return rule;
}

/**
 * The Gauss rule on [0, 1] for the weight (1 − x)^a x^b, exact to degree 2·points − 1.
 * Nodes near 0 and all weights keep their relative accuracy, also for exponents near −1.
 */
export function gaussJacobi(points: number, a: number, b: number): Rule {
  const check = new Checker("Gauss rule");
  check.integer("points", points, { min: 1, limit: limits.degree });
  check.number("the exponent a", a, { above: -1 });
  check.number("the exponent b", b, { above: -1 });
  return cached(`${points},${a},${b}`, () => {
    const zeta = continuedFraction(points, a, b);
    const mirrored = continuedFraction(points, b, a);
    const mass = beta(a + 1, b + 1);
    const { nodes, weights } = gaussFromRecurrence(
      Array.from({ length: points }, (_, k) => zeta[2 * k] + zeta[2 * k + 1]),
      Array.from({ length: points }, (_, k) => (k ? zeta[2 * k - 1] * zeta[2 * k] : mass)),
    );
    // Each node is refined as a distance from its nearer end.
    nodes.forEach((x, k) => {
      const [distance, share] = x <= 0.5 ? refine(x, zeta) : refine(1 - x, mirrored);
      nodes[k] = x <= 0.5 ? distance : 1 - distance;
      weights[k] = mass * share;
    });
    return { nodes, weights };
  });
}

/** The Gauss–Legendre rule on [0, 1], exact to degree 2·points − 1. */
export function gaussLegendre(points: number): Rule {
  return gaussJacobi(points, 0, 0);
}

/** The Gauss–Lobatto rule on [0, 1], which includes both ends and is exact to degree 2·points − 3. */
export function gaussLobatto(points: number): Rule {
  new Checker("gaussLobatto").integer("points", points, { min: 2, limit: limits.degree });
  return cached(`lobatto ${points}`, () => {
    const end = 1 / (points * (points - 1));
    const inner = points > 2 ? gaussJacobi(points - 2, 1, 1) : { nodes: [], weights: [] };
    const x = [...inner.nodes];
    // Dividing by the smaller factor of x(1 − x) through its mirror image keeps it accurate.
    const weights = x.map((_, k) => inner.weights[k] / (x[k] * x[x.length - 1 - k]));
    return { nodes: Float64Array.of(0, ...x, 1), weights: Float64Array.of(end, ...weights, end) };
  });
}

/** The coefficients ζ₀ … ζ₂ₙ of the Stieltjes continued fraction of the Jacobi weight on [0, 1]. */
function continuedFraction(n: number, a: number, b: number): Float64Array {
  const zeta = new Float64Array(2 * n + 1);
  zeta[1] = (b + 1) / (a + b + 2);
  for (let k = 1; k <= n; k++) {
    const c = 2 * k + a + b;
    zeta[2 * k] = (k * (k + a)) / (c * (c + 1));
    if (k < n) zeta[2 * k + 1] = ((k + b + 1) * (k + a + b + 1)) / ((c + 1) * (c + 2));
  }
  return zeta;
}

/**
 * Newton's method for a zero of pₙ, and its Christoffel number 1/Σpₖ². The factored recurrence
 * pₖ₊₁ = x qₖ − ζ₂ₖ₊₁ pₖ, qₖ₊₁ = pₖ₊₁ − ζ₂ₖ₊₂ qₖ never subtracts a constant from a small x.
 */
function refine(start: number, zeta: Float64Array): [node: number, share: number] {
  let x = start;
  let squares = 0;
  for (let pass = 0; pass < 3; pass++) {
    let [p, q, dp, dq] = [1, 1, 0, 0];
    squares = 0;
    for (let k = 1; k < zeta.length; k += 2) {
      squares += p * p;
      const norm = Math.sqrt(zeta[k] * zeta[k + 1]);
      dp = (q + x * dq - zeta[k] * dp) / norm;
      p = (x * q - zeta[k] * p) / norm;
      dq = dp - (zeta[k + 1] * dq) / norm;
      q = p - (zeta[k + 1] * q) / norm;
    }
    x -= p / dp;
  }
  return [x, 1 / squares];
}
