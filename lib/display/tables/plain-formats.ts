import { type Grid, type GridCell, isNumeric } from "./grid.js";

/** A grid in aligned columns of plain text. */
export function gridText(grid: Grid): string {
  const lines = [grid.header, ...grid.rows.map((row) => row.map((cell) => cell.text))];
  const padders = grid.header.map((_, k) => {
    const width = lines.reduce((widest, line) => Math.max(widest, line[k].length), 0);
    const right = isNumeric(grid, k);
    return (text: string) => (right ? text.padStart(width) : text.padEnd(width));
  });
  const body = lines.map((line) =>
    line
      .map((text, k) => padders[k](text))
      .join("  ")
      .trimEnd(),
  );
  return [...(grid.title ? [grid.title] : []), ...body, ...grid.notes].join("\n");
}

/** A grid as a GitHub-flavoured Markdown table. */
export function gridMarkdown(grid: Grid): string {
  const escape = (text: string): string =>
    text.replace(/[\\`*_[\]<>|$&~#]/g, "\\$&").replace(/\s*[\r\n]\s*/g, " ");
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  const table = [
    line(grid.header.map(escape)),
    line(grid.header.map((_, k) => (isNumeric(grid, k) ? "---:" : ":---"))),
    ...grid.rows.map((row) => line(row.map((cell) => escape(cell.text)))),
  ];
  const title = grid.title ? [`**${escape(grid.title)}**`] : [];
  return `${[...title, table.join("\n"), ...grid.notes.map(escape)].join("\n\n")}\n`;
}

/** A grid as CSV (RFC 4180), with unrounded numbers. */
export function gridCsv(grid: Grid): string {
  const field = ({ text, value }: GridCell): string => {
    if (value !== undefined) return String(value);
    // A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
    const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
    return /[",;\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };
  const rows = [grid.header.map((text) => ({ text })), ...grid.rows];
  return rows.map((row) => `${row.map(field).join(",")}\r\n`).join("");
}
