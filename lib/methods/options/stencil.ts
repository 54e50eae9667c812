import type { Checker } from "../../base/checks.js";
import { checkSteps } from "./mesh.js";

/** The settings of a rule that interpolates backwards on equal steps. */
export interface StencilOptions {
  /** The number of equal steps, at least points − 1. */
  steps: number;
  /** The nodes of the stencil, from 1 to 6, which is also the order. Default 3. */
  points?: number;
  /**
   * What the first stencils find before the interval. "polynomial", the default, continues the integrand
   * through its first nodes. "zero" keeps the order only if the integrand vanishes like (t − a)^(points − 1).
   */
  extension?: "polynomial" | "zero";
}

/** The names of the fields of `StencilOptions`. */
export const stencilKeys = ["steps", "points", "extension"] as const;

/** The checked settings, with their defaults. */
export function checkStencil(check: Checker, options: StencilOptions): Required<StencilOptions> {
  const points = check.integer("points", options.points ?? 3, { min: 1, max: 6 });
  const extensions = ["polynomial", "zero"] as const;
  return {
    points,
    steps: checkSteps(check, options.steps, Math.max(points - 1, 1)),
    extension: check.choice("extension", options.extension ?? "polynomial", extensions),
  };
}
