export { petrovGalerkin, type PetrovGalerkinOptions } from "./petrov-galerkin.js";
