export { blockByBlock, type BlockByBlockOptions } from "./block-by-block.js";
export { piecewiseCollocation, type PiecewiseCollocationOptions } from "./piecewise-collocation.js";
export {
  secondOrderCollocation,
  type SecondOrderCollocationOptions,
} from "./second-order-collocation.js";
export { sincCollocation, type SincCollocationOptions } from "./sinc-collocation.js";
export { splineCollocation, type SplineCollocationOptions } from "./spline-collocation.js";
