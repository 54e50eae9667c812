import { type Extended, extended, one, zero } from "../../numerics/extended/extended.js";
import { hornerExtended } from "../../numerics/extended/linear.js";
import { indices } from "../../numerics/vectors.js";

/** Σⱼ (plain[j] + logarithmic[j] ln x) xʲ. Its coefficients grow like 4.4^q, so they are kept in extended precision. */
export interface LogPolynomial {
  readonly plain: readonly Extended[];
  readonly logarithmic: readonly Extended[];
}

/** The functions g₀ … g_(Q−1) that orthogonalise 1, ln x, x, x ln x, x², … on (0, 1), with g(1) = 1. */
export interface LogMuntzBasis {
  readonly functions: readonly LogPolynomial[];
  /** Their integrals from 0. */
  readonly primitives: readonly LogPolynomial[];
  /** The Q zeros of g_Q. */
  readonly roots: Float64Array;
}

const bases: LogMuntzBasis[] = [];

/** The basis of `count` functions. */
export function logMuntzBasis(count: number): LogMuntzBasis {
  if (count in bases) return bases[count];
  const all = orthogonalFunctions(count + 1);
  const functions = all.slice(0, count);
  return (bases[count] = {
    functions,
    primitives: functions.map(primitive),
    roots: roots(all[count]),
  });
}

/** The functions' values at x ≥ 0, with their logarithms taken at `logAt`. At 0 those are left out, which is right for primitives. */
export function valuesAt(functions: readonly LogPolynomial[], x: Extended, logAt = x): Extended[] {
  const log = logAt.hi > 0 ? logAt.log() : zero;
  return functions.map((f) =>
    hornerExtended(f.logarithmic, x).mul(log).add(hornerExtended(f.plain, x)),
  );
}

/** As `valuesAt`, rounded. */
export function roundedValuesAt(
  functions: readonly LogPolynomial[],
  x: number,
  logAt = x,
): Float64Array {
  return Float64Array.from(valuesAt(functions, extended(x), extended(logAt)), ({ hi }) => hi);
}

/** x^order times the derivative of that order. */
export function scaledDerivative(f: LogPolynomial, order: number): LogPolynomial {
  if (order === 0) return f;
  const { plain, logarithmic } = scaledDerivative(f, order - 1);
  return {
    plain: plain.map((a, j) => a.mul(j - order + 1).add(logarithmic[j])),
    logarithmic: logarithmic.map((b, j) => b.mul(j - order + 1)),
  };
}

/** Solves x g′_q − λ_q g_q = Σ_(p<q) (2λ_p + 1) g_p power by power, where λ_q = ⌊q/2⌋. */
function orthogonalFunctions(count: number): LogPolynomial[] {
  const zeros = (): Extended[] => indices(Math.ceil(count / 2)).map(() => zero);
  const source = { plain: zeros(), logarithmic: zeros() };
  return indices(count).map((q) => {
    const lambda = Math.floor(q / 2);
    const logarithmic = indices(lambda).map((j) => source.logarithmic[j].div(j - lambda));
    const plain = logarithmic.map((b, j) => source.plain[j].sub(b).div(j - lambda));
    logarithmic.push(source.plain[lambda]);
    plain.push(plain.reduce((rest, a) => rest.sub(a), one));
    for (let j = 0; j <= lambda; j++) {
      source.plain[j] = source.plain[j].add(plain[j].mul(2 * lambda + 1));
      source.logarithmic[j] = source.logarithmic[j].add(logarithmic[j].mul(2 * lambda + 1));
    }
    return { plain, logarithmic };
  });
}

/** By ∫₀ˣ tʲ ln t dt = xʲ⁺¹ (ln x − 1/(j + 1))/(j + 1). */
function primitive({ plain, logarithmic }: LogPolynomial): LogPolynomial {
  const b = logarithmic.map((value, j) => value.div(j + 1));
  const a = plain.map((value, j) => value.sub(b[j]).div(j + 1));
  return { plain: [zero, ...a], logarithmic: [zero, ...b] };
}

/** Bisects between the points of a grid that crowds towards 0 as the zeros do. */
function roots(g: LogPolynomial): Float64Array {
  const isPositive = (x: number): boolean => roundedValuesAt([g], x)[0] > 0;
  const grid = indices(200).map((i) => Math.sin((Math.PI * (i + 1)) / 400) ** 4);
  const signs = grid.map(isPositive);
  const brackets = indices(grid.length - 1).filter((i) => signs[i] !== signs[i + 1]);
  return Float64Array.from(brackets, (i) => {
    let [low, high] = [grid[i], grid[i + 1]];
    for (let pass = 0; pass < 53; pass++) {
      const middle = (low + high) / 2;
      if (isPositive(middle) === signs[i]) low = middle;
      else high = middle;
    }
    return low;
  });
}
