export {
  type StochasticProblem,
  type StochasticTerm,
  stochasticVolterra,
  type StochasticVolterraOptions,
} from "../../problems/stochastic.js";
export { eulerMaruyama, type EulerMaruyamaOptions } from "./euler-maruyama.js";
