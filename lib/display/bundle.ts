import type { MimeBundle } from "../base/host.js";
import { type Displayable, displayKey } from "./mime.js";

/** The rich representations of a value, or undefined if it has none. */
export function mimeBundle(value: unknown): MimeBundle | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  return displayKey in value ? (value as Displayable)[displayKey]() : undefined;
}
