import { finiteDifferences } from "../../numerics/algebra/jacobian.js";
import { LuMatrix } from "../../numerics/algebra/lu.js";
import type { FormTerm, IntegralForm } from "../../problems/integral-form.js";

/** Returns ∂kernel/∂z at (t, s, z), row after row, in an array that the next call overwrites. */
export type KernelJacobian = (t: number, s: number, z: Float64Array) => Float64Array;

/** The Jacobian of a term's kernel: its matrix, the user's Jacobian, or else finite differences. */
export function kernelJacobian(
  { kernel, matrix, jacobian }: FormTerm,
  { size, bandwidth }: Pick<IntegralForm, "size" | "bandwidth">,
): KernelJacobian {
  const result = new LuMatrix(size);
  const { entries } = result;
  if (matrix) return (t, s) => (matrix(t, s, entries), entries);
  if (jacobian && bandwidth === undefined) return (_, s, z) => (jacobian(s, z, entries), entries);
  const differences = finiteDifferences(size);
  const value = new Float64Array(size);
  let [target, source] = [0, 0];
  const f = (z: Float64Array, out: Float64Array): void => kernel(target, source, z, out);
  return (t, s, z) => {
    target = t;
    source = s;
    f(z, value);
    differences(f, z, value, result);
    return entries;
  };
}
