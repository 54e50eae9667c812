import {
  type Cells,
  isJudged,
  type PrintedColumn,
  printedFormat,
  type PrintedTable,
  type Verdict,
} from "../../studies/printed.js";
import { blockOf, type Judgement, type Recomputation } from "../../studies/verdicts.js";
import { escapeHtml, formatNumber, type NumberFormat } from "../text.js";
import type { Grid, GridCell } from "./grid.js";
import { tableHtml } from "./html.js";

/** Each verdict's mark, tint and meaning. The mark alone must be enough. */
const looks: Record<Verdict, { mark: string; tint?: string; meaning: string }> = {
  matches: { mark: "✓", meaning: "match" },
  rounding: { mark: "≈", tint: "rgba(86,180,233,.16)", meaning: "at rounding level" },
  explained: { mark: "◆", tint: "rgba(230,159,0,.2)", meaning: "explained" },
  differs: { mark: "✗", tint: "rgba(213,60,60,.22)", meaning: "differ" },
};

/** A recomputed table beside its print, as HTML and as a grid for the other formats. */
export function comparison(
  table: PrintedTable,
  given: Recomputation,
  judgement: Judgement,
): { html: string; grid: Grid } {
  const { computed, asPrinted } = given;
  const comparable = given.corresponds !== false;
  const printed: Cells<string | undefined> = Object.fromEntries(
    comparable ? table.rows.map((row) => [row.id, row.cells]) : [],
  );
  const rows = [...new Set([...Object.keys(printed), ...Object.keys(computed)])];
  const columns = columnsOf(table, computed).filter(({ id }) =>
    rows.some((row) => (printed[row]?.[id] ?? computed[row]?.[id]) !== undefined),
  );
  const causes = [...new Set(Object.values(judgement.causes).flatMap((row) => Object.values(row)))];
  const name = table.id.replace(/^table-/, "Table ");
  const shows = table.shows[0].toUpperCase() + table.shows.slice(1);
  const notes = [
    comparable
      ? tally(judgement.verdicts)
      : "The parameters are not the paper's, so nothing is compared.",
    ...causes.map((cause, k) => `${looks.explained.mark}${letter(k)} ${cause}`),
    ...judgement.regressions.slice(0, 5).map((regression) => `Expected to match: ${regression}`),
  ].filter(Boolean);

  const shown = (values: Cells | undefined, row: string, column: PrintedColumn): GridCell => {
    const value = values?.[row]?.[column.id];
    if (value === undefined) return { text: "" };
    return {
      value,
      text: formatNumber(value, formatLike(table, column, printed[row]?.[column.id], value)),
    };
  };
  const htmlCell = (row: string, column: PrintedColumn): string => {
    const verdict: Verdict | undefined = judgement.verdicts[row]?.[column.id];
    const cause = causes.indexOf(judgement.causes[row]?.[column.id]);
    const mark = verdict
      ? looks[verdict].mark + (cause < 0 ? "" : `<sup>${letter(cause)}</sup>`)
      : "";
    const line = (text: string): string => `<br><small>${escapeHtml(text)}</small><i></i>`;
    const rerun = shown(asPrinted, row, column).text;
    const lines = [
      `${shown(computed, row, column).text}<i>${mark}</i>`,
      asPrinted ? line(rerun && `[${rerun}]`) : "",
      comparable ? line(printed[row]?.[column.id] ?? "") : "",
    ];
    const tint = verdict && looks[verdict].tint;
    return `<td${tint ? ` style="background-color:${tint}"` : ""}>${lines.join("")}</td>`;
  };
  const key = `computed${asPrinted ? "<br><small>[with the slip]</small>" : ""}${comparable ? "<br><small>printed</small>" : ""}`;
  const bodies: string[] = [];
  rows.forEach((row, k) => {
    if (k === 0 || blockOf(row) !== blockOf(rows[k - 1])) bodies.push("");
    const cells = columns.map((column) => htmlCell(row, column)).join("");
    const label = `<th class="text">${escapeHtml(rowLabel(row))}</th>`;
    bodies[bodies.length - 1] += `<tr>${label}<td class="text">${key}</td>${cells}</tr>`;
  });
  const header = ["", "", ...columns.map(heading)].map((text) => `<th>${escapeHtml(text)}</th>`);
  const title = `<b>${escapeHtml(name)}.</b> ${escapeHtml(shows)}`;

  const triple = (row: string, column: PrintedColumn): GridCell[] => {
    const text = printed[row]?.[column.id];
    const print = text === undefined ? { text: "" } : { text, value: Number(text) };
    const verdict = isJudged(column) ? [{ text: judgement.verdicts[row]?.[column.id] ?? "" }] : [];
    return [shown(computed, row, column), print, ...verdict];
  };
  return {
    html: tableHtml(title, header.join(""), bodies, notes.map(escapeHtml)),
    grid: {
      title: `${name}. ${shows}`,
      header: [
        "row",
        ...columns.flatMap((c) => [c.id, "printed", ...(isJudged(c) ? ["verdict"] : [])]),
      ],
      rows: rows.map((row) => [{ text: row }, ...columns.flatMap((column) => triple(row, column))]),
      notes: notes.map((note) => note.replace(/[✓≈◆✗] ?/g, "")),
    },
  };
}

/** The count of cells by verdict, as a sentence; empty if there are none. */
export function tally(verdicts: Cells<Verdict>): string {
  const all = Object.values(verdicts).flatMap((row) => Object.values(row));
  return Object.entries(looks)
    .map(([verdict, look]) => ({ ...look, count: all.filter((v) => v === verdict).length }))
    .filter(({ count }) => count > 0)
    .map(({ mark, count, meaning }) => `${mark} ${count} ${meaning}`)
    .join(";  ");
}

/** The printed columns, then any that were only computed. */
function columnsOf(table: PrintedTable, computed: Cells): PrintedColumn[] {
  const ids = new Set(Object.values(computed).flatMap((row) => Object.keys(row)));
  for (const { id } of table.columns) ids.delete(id);
  return [
    ...table.columns,
    ...[...ids].map((id) => ({ id, label: id, kind: "value", source: "" })),
  ];
}

function heading({ label, source }: PrintedColumn): string {
  return source === "other-method" && !/quoted/i.test(label) ? `${label} (quoted)` : label;
}

function rowLabel(id: string): string {
  return id.replaceAll("=", " = ").replaceAll(",", ", ").replaceAll("_", ", ");
}

function letter(index: number): string {
  return String.fromCharCode(97 + index);
}

/** The print's notation, with more digits where the print has too few to show the value. */
function formatLike(
  table: PrintedTable,
  column: PrintedColumn,
  printed: string | undefined,
  value: number,
): NumberFormat | undefined {
  const model = printed ?? table.rows.find((row) => row.cells[column.id])?.cells[column.id];
  if (column.kind === "time") return value < 0.001 ? { digits: 2 } : { decimals: 3 };
  if (model === undefined) return column.kind === "error" ? { digits: 3 } : undefined;
  const { decimals, exponent } = printedFormat(model);
  if (exponent !== undefined) return { digits: Math.min(Math.max(decimals + 1, 3), 17) };
  const shownDigits = Math.floor(Math.log10(Math.abs(value))) + 1 + decimals;
  if (column.kind === "error" && (shownDigits < 3 || shownDigits > 9)) return { digits: 3 };
  if (decimals === 0) return Number.isInteger(value) ? undefined : { decimals: 1 };
  return column.kind === "order" || shownDigits > 0 ? { decimals } : { digits: 3 };
}
