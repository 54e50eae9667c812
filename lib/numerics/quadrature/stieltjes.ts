import { gaussFromRecurrence, type Rule } from "./gauss.js";

/**
 * The Gauss rule of a weight that is given by a much finer rule of positive weights (the discretised Stieltjes
 * procedure). Unlike the route through the moments, it loses no digits as the points grow in number.
 */
export function gaussFromDiscrete(points: number, { nodes: x, weights: w }: Rule): Rule {
  const a = new Float64Array(points);
  const b = new Float64Array(points);
  // p and q are √w times the latest two orthonormal polynomials, p before it is normalised.
  let p = w.map(Math.sqrt);
  let q = new Float64Array(x.length);
  for (let k = 0; k < points; k++) {
    for (let i = 0; i < x.length; i++) b[k] += p[i] * p[i];
    const norm = Math.sqrt(b[k]);
    for (let i = 0; i < x.length; i++) {
      p[i] /= norm;
      a[k] += x[i] * p[i] * p[i];
    }
    for (let i = 0; i < x.length; i++) q[i] = (x[i] - a[k]) * p[i] - norm * q[i];
    [p, q] = [q, p];
  }
  return gaussFromRecurrence(a, b);
}
