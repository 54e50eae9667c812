import { Checker } from "../base/checks.js";

/**
 * The order between each error and the one before, log(e₀/e₁)/log(n₁/n₀), for sizes n such as numbers of steps
 * or values of 1/h. The first entry, and any that involves an error of exactly 0, is undefined.
 */
export function observedOrders(
  sizes: readonly number[],
  errors: readonly number[],
): (number | undefined)[] {
  const check = new Checker("observedOrders");
  check.numbers("sizes", sizes, { above: 0 });
  check.numbers("errors", errors, { min: 0, length: sizes.length });
  return errors.map((error, k) => {
    const order = Math.log(errors[k - 1] / error) / Math.log(sizes[k] / sizes[k - 1]);
    return Number.isFinite(order) ? order : undefined;
  });
}
