import { hasCode } from "../base/errors.js";

/** Runs a probe of the user's functions that the solver can do without. Returns whether its values were finite. */
export function staysFinite(probe: () => void): boolean {
  try {
    probe();
    return true;
  } catch (error) {
    if (hasCode(error, "non-finite")) return false;
    throw error;
  }
}
