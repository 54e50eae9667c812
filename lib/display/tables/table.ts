import { checkOptions } from "../../base/checks.js";
import type { MimeBundle } from "../../base/host.js";
import { type Displayable, displayKey } from "../mime.js";
import { formatNumber, type NumberFormat } from "../text.js";
import type { Grid, GridCell } from "./grid.js";
import { gridHtml } from "./html.js";
import { gridLatex } from "./latex.js";
import { gridCsv, gridMarkdown, gridText } from "./plain-formats.js";

/** What a table's cell may hold. Undefined leaves it empty. */
export type TableValue = number | string | boolean | undefined;

/** A table, which renders in a notebook and exports to other formats. Labels stay text in all of them. */
export interface Table extends Displayable {
  /** A LaTeX table, for the booktabs package. */
  toLatex(): string;
  /** Comma-separated values, unrounded. Text that a spreadsheet would take for a formula gets a leading apostrophe. */
  toCsv(): string;
  /** A Markdown table. */
  toMarkdown(): string;
  /** The column labels and the unrounded rows, as `JSON.stringify` writes them. Empty cells are null. */
  toJSON(): { title?: string; columns: string[]; rows: (number | string | null)[][] };
  /** Aligned plain text. */
  toString(): string;
}

/** How a table is shown. */
export interface TableOptions {
  /** The heading. */
  title?: string;
  /** Sentences under the table. */
  notes?: readonly string[];
  /** By column label: `{ digits: 3 }` is scientific, and `{ decimals: 2 }` is fixed. */
  formats?: Record<string, NumberFormat>;
}

/**
 * A table with a row for each object and a column for each key.
 *
 * @example table([{ N: 10, error: 1.2e-3 }, { N: 20, error: 3.1e-4 }], { title: "Errors" })
 */
export function table(
  rows: readonly Readonly<Record<string, TableValue>>[],
  options: TableOptions = {},
): Table {
  const check = checkOptions("table", options, ["title", "notes", "formats"]);
  if (!Array.isArray(rows) || rows.some((row) => typeof row !== "object" || row === null)) {
    check.fail("rows", rows, "an array of objects, each of one row's values by column label");
  }
  const { title, notes = [], formats = {} } = options;
  const header = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const columnFormats = header.map((label) =>
    Object.hasOwn(formats, label) ? formats[label] : defaultFormat(rows.map((row) => row[label])),
  );
  const cells = rows.map((row) => header.map((label, k) => gridCell(row[label], columnFormats[k])));
  return tableOf({ title, header, rows: cells, notes });
}

/** Whether a value is a table. */
export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && displayKey in value && "toLatex" in value;
}

/** A value as a cell. */
export function gridCell(value: TableValue, format?: NumberFormat): GridCell {
  if (typeof value === "number") return { text: formatNumber(value, format), value };
  return { text: String(value ?? "") };
}

/** The table of a grid. `bundle` replaces or adds representations. */
export function tableOf(grid: Grid, bundle: MimeBundle = {}): Table {
  return {
    toLatex: () => gridLatex(grid),
    toCsv: () => gridCsv(grid),
    toMarkdown: () => gridMarkdown(grid),
    toString: () => gridText(grid),
    toJSON: () => ({
      title: grid.title,
      columns: [...grid.header],
      rows: grid.rows.map((row) => row.map(({ text, value }) => value ?? (text || null))),
    }),
    [displayKey]: () => ({ "text/html": gridHtml(grid), "text/plain": gridText(grid), ...bundle }),
  };
}

/** A column with any tiny number is scientific throughout, so that its entries can be compared. */
function defaultFormat(column: TableValue[]): NumberFormat | undefined {
  const tiny = column.some((v) => typeof v === "number" && v !== 0 && Math.abs(v) < 1e-3);
  return tiny ? { digits: 3 } : undefined;
}
