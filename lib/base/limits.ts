import { VolterraError } from "./errors.js";

/** The largest sizes that the library accepts. Past them a request is refused at once. */
export const limits = {
  /** Steps, cells or elements of one mesh. */
  steps: 10_000_000,
  /** Degree of one polynomial, or points of one Gauss rule. */
  degree: 1000,
  /** Components of one system. */
  unknowns: 1_000_000,
  /** Rows of one dense matrix. */
  denseUnknowns: 8000,
  /** Numbers in one array, such as steps times unknowns: 1.6 GB. */
  storage: 200_000_000,
} as const;

/** Refuses a size past one of the limits. `what` names the quantity for the user. */
export function checkSize(what: string, size: number, limit: number, advice = ""): void {
  if (size <= limit) return;
  const message = `${what} is ${size}, past the limit of ${limit}. ${advice}`;
  throw new VolterraError("too-large", message.trim());
}

/** Zeroed storage for `width` numbers at each of `count` points, refused if past the limit. */
export function allocate(count: number, width: number): Float64Array {
  const what = `The storage for ${count} points with ${width} values each`;
  checkSize(what, count * width, limits.storage, "Use fewer steps or unknowns.");
  return new Float64Array(count * width);
}
