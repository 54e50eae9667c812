export {
  type SemidiscreteWave,
  semidiscreteWave,
  type SemidiscreteWaveOptions,
} from "../../problems/semidiscrete-wave.js";
export { petrovGalerkin, type PetrovGalerkinOptions } from "./petrov-galerkin.js";
