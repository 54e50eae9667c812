import { checkOptions } from "../../base/checks.js";
import { commonExponent, exponentRange, gaussMuntz } from "../../numerics/approximation/muntz.js";
import { chebyshevPoints } from "../../numerics/approximation/polynomials.js";
import { isDifferential } from "../../problems/differential.js";
import { powersOf } from "../../problems/structure.js";
import { makeMethod, type Method } from "../../solutions/method.js";
import { needsAbelForm, needsCaputo } from "../obstacles.js";
import { collocateInPower, maxPowerDegree, type SecondKindProblem } from "./power-collocation.js";

/** The settings of `muntzCollocation`. */
export interface MuntzCollocationOptions {
  /** The degree n in (t − a)^exponent, at most 200. A differential equation has n collocation points, an integral equation n + 1. */
  degree: number;
  /**
   * The basis holds the powers (t − a)^(k·exponent). By default it is α for a Caputo equation of one order α ≤ 1;
   * otherwise the largest 1/q, q ≤ 10, that divides all orders and singularities, or else 1/4.
   */
  exponent?: number;
  /** The extrema of a Chebyshev polynomial: those inside the interval ("interior", the default), or with its end ("lobatto"). */
  nodes?: "interior" | "lobatto";
}

/**
 * Collocation with one Müntz polynomial, a sum of powers (t − a)^(k·exponent), on the whole interval. Its fractional
 * integrals are exact, so the error falls exponentially with the degree when the solution is a series in those powers.
 * It takes differential and integro-differential equations of any orders, and Volterra equations of the second kind.
 *
 * After Esmaeili, Shamsi and Luchko (2011).
 *
 * @example solve(relaxation, muntzCollocation({ degree: 20 }))
 */
export function muntzCollocation(options: MuntzCollocationOptions): Method {
  const name = "muntzCollocation";
  const check = checkOptions(name, options, ["degree", "exponent", "nodes"]);
  const degree = check.integer("degree", options.degree, { min: 1, limit: maxPowerDegree });
  const given = options.exponent;
  if (given !== undefined) check.number("exponent", given, exponentRange);
  const family = check.choice("nodes", options.nodes ?? "interior", ["interior", "lobatto"]);

  return makeMethod<SecondKindProblem>({
    name,
    options,
    obstacle: needsAbelForm,
    run(problem) {
      const exponent = given ?? defaultExponent(problem);
      // With exponent α, y has degree n exactly when D^α y has degree n − 1.
      const count = isDifferential(problem) ? degree : degree + 1;
      const arcs = family === "interior" ? count + 1 : count;
      const nodes = chebyshevPoints(arcs).slice(1, count + 1);
      // Half as many points are exact for a polynomial, but a kernel is not one.
      const points = problem.memory.length > 0 ? count : Math.ceil(count / 2);
      return collocateInPower(problem, {
        name,
        exponent,
        nodes,
        rule(order) {
          const rule = gaussMuntz(points, exponent, 1 - order, 1 / exponent - 1);
          return { nodes: rule.nodes, weights: rule.weights.map((w) => w / exponent) };
        },
      });
    },
  });
}

function defaultExponent(problem: SecondKindProblem): number {
  const powers = powersOf(problem);
  const oneOrder = needsCaputo(problem, 1) === undefined && new Set(powers).size === 1;
  return oneOrder ? Math.max(powers[0], exponentRange.min) : commonExponent(powers);
}
