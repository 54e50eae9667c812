import {
  exponentialMoments,
  modeRate,
  modesPerOctave,
} from "../../numerics/convolution/sum-of-exponentials.js";
import type { Scheme } from "../scheme.js";

/** What one exponential mode does over one step, where z = rate × length. */
export interface ModeRow {
  readonly z: number;
  /** e^(−z) − 1. Adding a change, unlike multiplying by e^(−z), does not repeat one rounding error at every step. */
  readonly change: number;
  /** e^(−z·node), for as many nodes as it is above rounding. */
  readonly decay: Float64Array;
  /** The mode's moments against the Legendre polynomials, for as many as are above rounding. */
  readonly moments: Float64Array;
}

/** The rows of all modes for one step length. */
export type ModeRows = (mode: number) => ModeRow;

const tables = new Map<Scheme, ModeRow[]>();
/** Keeps the tables' indices positive; slower rows are all the same to rounding. */
const slowestRow = -400;

/**
 * The rows of a scheme. For lengths that are powers of two, rate × length
 * falls on one grid, so a single table serves every step, order and problem.
 */
export function modeTable(scheme: Scheme): (length: number) => ModeRows {
  const table = tables.get(scheme) ?? [];
  tables.set(scheme, table);
  const row = (z: number): ModeRow => makeRow(scheme, z);
  let odd = { length: 0, rows: new Map<number, ModeRow>() };
  return (length) => {
    const octave = Math.round(Math.log2(length));
    if (2 ** octave === length) {
      return (mode) => {
        const index = Math.max(mode + modesPerOctave * octave - slowestRow, 0);
        while (table.length <= index) table.push(row(modeRate(table.length + slowestRow)));
        return table[index];
      };
    }
    if (odd.length !== length) odd = { length, rows: new Map() };
    const { rows } = odd;
    return (mode) => {
      const found = rows.get(mode) ?? row(modeRate(mode) * length);
      rows.set(mode, found);
      return found;
    };
  };
}

/** Below this z, four terms of its series give e^(−z), and `decay` is left empty. */
export const slowMode = 2 ** -13;
const none = new Float64Array(0);

function makeRow({ nodes, points }: Scheme, z: number): ModeRow {
  // The moments fall like (z/4)ᵏ/k! or faster.
  let count = 1;
  for (let size = z / 2; size > 1e-17 && count < points; size *= z / (4 * count)) count++;
  const moments = new Float64Array(count);
  exponentialMoments(z, moments);
  const decay = z < slowMode ? none : nodes.filter((x) => z * x < 40).map((x) => Math.exp(-z * x));
  return { z, change: Math.expm1(-z), decay, moments };
}
