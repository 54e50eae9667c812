export { bSplineCollocation, type BSplineCollocationOptions } from "./b-spline-collocation.js";
export { methodOfLines, type MethodOfLinesOptions } from "./method-of-lines.js";
export { muntzSpaceTime, type MuntzSpaceTimeOptions } from "./muntz-space-time.js";
