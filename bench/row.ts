import type { Figure } from "../lib/display/index.js";

/** What one row of the benchmark found. */
export interface Outcome {
  /** What was measured. */
  work: string;
  /** The figures behind the result. */
  measured: string;
  result: string;
  target: string;
  won: boolean;
  /** A work–precision diagram. */
  figure?: Figure;
}

/** Rows by name. Each measures when it is called. */
export type Rows = Record<string, () => Outcome | Promise<Outcome>>;

/** Three significant digits. */
export function rounded(value: number, digits = 3): string {
  return value.toLocaleString("en-US", { maximumSignificantDigits: digits });
}

/** A time in milliseconds, with a fitting unit. */
export function duration(ms: number): string {
  return ms < 999.5 ? `${rounded(ms)} ms` : `${rounded(ms / 1000)} s`;
}

/** A size in bytes, with a fitting unit. */
export function storage(bytes: number): string {
  return Math.abs(bytes) < 1e6 ? `${rounded(bytes / 1e3)} kB` : `${rounded(bytes / 1e6)} MB`;
}

/** A time with the error that it achieved. */
export function timeAndError({ ms, error }: { ms: number; error: number }): string {
  return `${duration(ms)} at ${error.toExponential(1)}`;
}

type Verdict = Pick<Outcome, "result" | "target" | "won">;

/** Holds a speed-up to its least value. `valid` is false if the answer was not good enough to count. */
export function faster(ratio: number, least: number, valid = true): Verdict {
  return {
    result: `${rounded(ratio)}× the speed`,
    target: `≥ ${least}×`,
    won: valid && ratio >= least,
  };
}

/** Holds a growth of time or memory to its greatest value. */
export function atMost(ratio: number, most: number, of = "time", valid = true): Verdict {
  return {
    result: `${rounded(ratio)}× the ${of}`,
    target: `≤ ${most}×`,
    won: valid && ratio <= most,
  };
}
