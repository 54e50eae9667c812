export { reproducingKernel, type ReproducingKernelOptions } from "./reproducing-kernel.js";
