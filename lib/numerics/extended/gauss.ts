import { gaussLegendre } from "../quadrature/gauss.js";
import { type Extended, extended, one } from "./extended.js";

/** The Gauss–Legendre rule on [0, 1] in extended precision, by Newton's method from the double one. */
export function gaussLegendreExtended(points: number): { nodes: Extended[]; weights: Extended[] } {
  const pairs = Array.from(gaussLegendre(points).nodes, (start) => {
    let x = extended(2 * start - 1);
    let weight = one;
    for (let pass = 0; pass < 3; pass++) {
      let [previous, p] = [one, x];
      for (let k = 1; k < points; k++) {
        const raised = p.mul(x).mul(2 * k + 1);
        [previous, p] = [p, raised.sub(previous.mul(k)).div(k + 1)];
      }
      const gap = one.sub(x).mul(one.add(x));
      const slope = previous.sub(x.mul(p)).mul(points).div(gap);
      weight = one.div(gap.mul(slope).mul(slope));
      x = x.sub(p.div(slope));
    }
    return [x.add(1).mul(0.5), weight];
  });
  return { nodes: pairs.map(([x]) => x), weights: pairs.map(([, weight]) => weight) };
}
