export { bSplineCollocation, type BSplineCollocationOptions } from "./b-spline-collocation.js";
