import { expect, test } from "vitest";
import {
  gaussJacobi,
  gaussLobatto,
  geometricMesh,
  gradedMesh,
  uniformMesh,
} from "../../../lib/index.js";
import { interpolate, lagrangeBasis } from "../../../lib/numerics/approximation/lagrange.js";
import { findCell } from "../../../lib/numerics/mesh.js";
import {
  differentiateLegendre,
  integrateLegendre,
  jacobiPolynomials,
  legendrePolynomials,
} from "../../../lib/numerics/approximation/polynomials.js";
import { dot } from "../../../lib/numerics/vectors.js";

test("a Jacobi polynomial vanishes at the nodes of its Gauss rule", () => {
  const values = new Float64Array(8);
  for (const x of gaussJacobi(7, 0.3, -0.6).nodes) {
    jacobiPolynomials(0.3, -0.6, 2 * x - 1, values);
    expect(values[7]).toBeCloseTo(0, 13);
  }
});

test("a Legendre series' integral vanishes at 0 and differentiates back", () => {
  const series = [0.5, -2, 3, 0.25];
  const integral = integrateLegendre(series);
  const atZero = new Float64Array(5);
  legendrePolynomials(0, atZero);
  expect(dot(integral, atZero)).toBeCloseTo(0, 15);
  differentiateLegendre(integral).forEach((c, k) => expect(c).toBeCloseTo(series[k], 14));
});

test("the Lagrange basis interpolates at a node, between nodes and at high degree", () => {
  const { nodes } = gaussLobatto(150);
  const cardinal = new Float64Array(150);
  for (const x of [nodes[3], 0.123, 1]) {
    lagrangeBasis(nodes)(x, cardinal);
    expect(dot(cardinal, nodes.map(Math.exp))).toBeCloseTo(Math.exp(x), 12);
  }
});

test("the interpolant of a cubic has its derivatives", () => {
  const nodes = [0, 0.1, 0.5, 2];
  const at = (order) =>
    interpolate(
      nodes,
      Float64Array.from(nodes, (x) => x ** 3),
      1.5,
      order,
    );
  [3.375, 6.75, 9, 6, 0].forEach((value, order) => expect(at(order)).toBeCloseTo(value, 12));
});

test("meshes end exactly at the ends, and a node belongs to the cell on its left", () => {
  expect(uniformMesh([0.1, 0.3], 3).at(-1)).toBe(0.3);
  expect(gradedMesh([1, 5], 2, 2)).toEqual([1, 2, 5]);
  expect(geometricMesh([0, 8], 3, 0.5)).toEqual([0, 2, 4, 8]);
  expect([0, 2, 2.1, 8].map((t) => findCell([0, 2, 4, 8], t))).toEqual([0, 0, 1, 2]);
  expect(() => gradedMesh([1, 2], 1000, 20)).toThrow(/nodes to differ/);
});
