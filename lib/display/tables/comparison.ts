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

/** What both renderings of a comparison show. */
interface Comparison {
  table: PrintedTable;
  given: Recomputation;
  judgement: Judgement;
  /** The printed cells; none if the parameters do not correspond. */
  printed: Cells<string | undefined>;
  rows: string[];
  columns: PrintedColumn[];
  causes: string[];
  name: string;
  caption: string;
  notes: string[];
}

/** A recomputed table beside its print, as HTML and as a grid for the other formats. */
export function comparison(
  table: PrintedTable,
  given: Recomputation,
  judgement: Judgement,
): { html: string; grid: Grid } {
  const { computed } = given;
  const comparable = given.corresponds !== false;
  const printed = Object.fromEntries(
    comparable ? table.rows.map((row) => [row.id, row.cells]) : [],
  );
  const rows = interleave(Object.keys(printed), Object.keys(computed));
  const columns = columnsOf(table, computed).filter(({ id }) =>
    rows.some((row) => (printed[row]?.[id] ?? computed[row]?.[id]) !== undefined),
  );
  const causes = [...new Set(Object.values(judgement.causes).flatMap((row) => Object.values(row)))];
  const notes = [
    comparable
      ? tally(judgement.verdicts)
      : "The parameters are not the paper's, so nothing is compared.",
    ...causes.map((cause, k) => `${looks.explained.mark} (${letter(k)}) ${cause}`),
    ...judgement.regressions.slice(0, 5).map((regression) => `Expected to match: ${regression}`),
  ].filter(Boolean);
  const name = `${table.id.replace(/^table-/, "Table ")}.`;
  const caption = table.shows.replace(/^[a-z]{2}/, (start) => start[0].toUpperCase() + start[1]);
  const parts = { table, given, judgement, printed, rows, columns, causes, name, caption, notes };
  return { html: comparisonHtml(parts), grid: comparisonGrid(parts) };
}

function comparisonHtml(parts: Comparison): string {
  const { given, judgement, printed, rows, columns, causes } = parts;
  const hasComputed = Object.keys(given.computed).length > 0;
  const lines = (computed: string, rerun: string, print: string): string => {
    const minor = (text: string): string => `<small>${escapeHtml(text)}</small><i></i>`;
    return [
      ...(hasComputed ? [computed] : []),
      ...(given.asPrinted ? [minor(rerun && `[${rerun}]`)] : []),
      ...(Object.keys(printed).length > 0 ? [minor(print)] : []),
    ].join("<br>");
  };
  const cell = (row: string, column: PrintedColumn): string => {
    const look = looks[judgement.verdicts[row]?.[column.id]] as (typeof looks)[Verdict] | undefined;
    const cause = causes.indexOf(judgement.causes[row]?.[column.id]);
    const mark = (look?.mark ?? "") + (cause < 0 ? "" : `<sup>${letter(cause)}</sup>`);
    const content = lines(
      `${shown(parts, given.computed, row, column).text}<i>${mark}</i>`,
      shown(parts, given.asPrinted, row, column).text,
      // Without its padding, an exponent lines up with the computed one.
      printed[row]?.[column.id]?.replace(/[eE]\+?(-?)0*(?=\d)/, "e$1") ?? "",
    );
    return `<td${look?.tint ? ` style="background-color:${look.tint}"` : ""}>${content}</td>`;
  };

  // Rows whose ids begin alike form a block under one heading, if that saves repetition.
  const grouped =
    rows.filter((row, k) => k === 0 || blockOf(row) !== blockOf(rows[k - 1])).length * 2 <=
    rows.length;
  const bodies: string[] = [];
  rows.forEach((row, k) => {
    const block = grouped ? blockOf(row) : "";
    if (k === 0 || (grouped && block !== blockOf(rows[k - 1]))) {
      bodies.push(
        block &&
          `<tr><th class="text" colspan="${columns.length + 1}">${labelHtml(block)}</th></tr>`,
      );
    }
    const label = `<td class="text">${labelHtml(block ? row.slice(block.length + 1) : row)}</td>`;
    bodies[bodies.length - 1] +=
      `<tr>${label}${columns.map((column) => cell(row, column)).join("")}</tr>`;
  });
  const key = `<td class="text">${lines("computed", "with the slip", "printed")}</td>`;
  const header = columns
    .map((column) => `<th>${formulaHtml(heading(column, given.computed))}</th>`)
    .join("");
  const title = `<b>${escapeHtml(parts.name)}</b> ${formulaHtml(parts.caption)}`;
  return tableHtml(title, key + header, bodies, parts.notes.map(escapeHtml));
}

function comparisonGrid(parts: Comparison): Grid {
  const { given, judgement, printed, rows, columns } = parts;
  const cells = (row: string, column: PrintedColumn): GridCell[] => {
    const text = printed[row]?.[column.id];
    const print = text === undefined ? { text: "" } : { text, value: Number(text) };
    const verdict = isJudged(column) ? [{ text: judgement.verdicts[row]?.[column.id] ?? "" }] : [];
    return [shown(parts, given.computed, row, column), print, ...verdict];
  };
  return {
    title: `${parts.name} ${parts.caption}`,
    header: [
      "row",
      ...columns.flatMap((c) => [c.id, "printed", ...(isJudged(c) ? ["verdict"] : [])]),
    ],
    rows: rows.map((row) => [{ text: row }, ...columns.flatMap((column) => cells(row, column))]),
    notes: parts.notes.map((note) => note.replace(/[✓≈◆✗] ?/g, "")),
  };
}

function shown(
  { table, printed }: Comparison,
  values: Cells | undefined,
  row: string,
  column: PrintedColumn,
): GridCell {
  const value = values?.[row]?.[column.id];
  if (value === undefined) return { text: "" };
  return {
    value,
    text: formatNumber(value, formatLike(table, column, printed[row]?.[column.id], value)),
  };
}

/** The count of cells by verdict, as a sentence; empty if there are none. */
function tally(verdicts: Cells<Verdict>): string {
  const all = Object.values(verdicts).flatMap((row) => Object.values(row));
  return Object.entries(looks)
    .map(([verdict, look]) => ({ ...look, count: all.filter((v) => v === verdict).length }))
    .filter(({ count }) => count > 0)
    .map(({ mark, count, meaning }) => `${mark} ${count} ${meaning}`)
    .join(";  ");
}

/** The printed ids in their order, with each other id next to its neighbour among the computed ones. */
function interleave(printed: string[], computed: string[]): string[] {
  const merged = [...printed];
  computed.forEach((id, k) => {
    if (merged.includes(id)) return;
    const next = computed.find((other) => printed.includes(other));
    const first = next === undefined ? merged.length : merged.indexOf(next);
    merged.splice(k === 0 ? first : merged.indexOf(computed[k - 1]) + 1, 0, id);
  });
  return merged;
}

/** The printed columns and those only computed. One whose id differs from a printed id in its number takes after that column. */
function columnsOf(table: PrintedTable, computed: Cells): PrintedColumn[] {
  const fullest = Object.values(computed)
    .map(Object.keys)
    .sort((a, b) => b.length - a.length);
  const ids = interleave(
    table.columns.map(({ id }) => id),
    [...new Set(fullest.flat())],
  );
  const split = (id: string): string[] => /^(.*?)([\d.]*)$/.exec(id)?.slice(1) ?? [id, ""];
  return ids.map((id) => {
    const own = table.columns.find((column) => column.id === id);
    if (own) return own;
    const [stem, number] = split(id);
    const twin = table.columns.find((column) => {
      const [otherStem, other] = split(column.id);
      return number && other && otherStem === stem && column.label.endsWith(other);
    });
    const label = twin ? twin.label.slice(0, -split(twin.id)[1].length) + number : id;
    return { id, label, kind: twin?.kind ?? "value", source: "" };
  });
}

function heading({ id, label, source }: PrintedColumn, computed: Cells): string {
  const recomputed = Object.values(computed).some((row) => id in row);
  const quoted =
    source === "other-method" && !recomputed && !/quoted/i.test(label) ? " (quoted)" : "";
  return label.replaceAll(" = ", "\u00a0=\u00a0") + quoted;
}

/** Text as HTML, with the transcription's x^2, t^(α-1) and e_N raised and lowered. */
function formulaHtml(text: string): string {
  return escapeHtml(text)
    .replace(/\^(?:\(([^()]*)\)|(-?[\p{L}\d]+))/gu, "<sup>$1$2</sup>")
    .replace(/(?<=[A-Za-z])_([A-Za-z\d]+)/g, "<sub>$1</sub>");
}

function labelHtml(id: string): string {
  return escapeHtml(
    id
      .replaceAll("=", " = ")
      .replaceAll(",", ", ")
      .replace(/(?<=\d)_/g, ", "),
  );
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
  if (model === undefined && column.kind === "order") return { decimals: 2 };
  if (model === undefined) return column.kind === "error" ? { digits: 3 } : undefined;
  const { decimals, exponent } = printedFormat(model);
  if (exponent !== undefined) return { digits: Math.min(Math.max(decimals + 1, 3), 17) };
  const shownDigits = Math.floor(Math.log10(Math.abs(value))) + 1 + decimals;
  if (column.kind === "error" && (shownDigits < 3 || shownDigits > 9)) return { digits: 3 };
  if (decimals === 0) return Number.isInteger(value) ? undefined : { decimals: 1 };
  return column.kind === "order" || shownDigits > 0 ? { decimals } : { digits: 3 };
}
