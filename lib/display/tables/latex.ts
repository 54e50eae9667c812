import { type Grid, type GridCell, isNumeric } from "./grid.js";

const pairs = (characters: string, commands: string): [string, string][] =>
  commands.split(" ").map((command, k) => [[...characters][k], `\\${command}`]);

/** Characters that pdfLaTeX has only in mathematics. */
const mathematics = new Map([
  ...pairs("αβγδεζηθικλμ", "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu"),
  ...pairs("νξπρστυφχψω", "nu xi pi rho sigma tau upsilon varphi chi psi omega"),
  ...pairs("ΓΔΘΛΞΠΣΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"),
  ...pairs(
    "ϵϑϕϖϱςΥℓ∇∑∏∝∼≪≫∘⟨⟩←↑↓",
    "epsilon vartheta phi varpi varrho varsigma Upsilon ell nabla sum prod propto sim ll gg circ langle rangle leftarrow uparrow downarrow",
  ),
  ...[..."οΑΒΕΖΗΙΚΜΝΟΡΤΧ"].map((c, k): [string, string] => [c, `{${"oABEZHIKMNOPTX"[k]}}`]),
  ...pairs("∞≤≥≈≠×·±→∫∂√‖∈", "infty leq geq approx neq times cdot pm to int partial surd | in"),
  ...[..."⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿ"].map((c, k): [string, string] => [c, `{}^{${"0123456789-+n"[k]}}`]),
  ...[..."₀₁₂₃₄₅₆₇₈₉ₙ"].map((c, k): [string, string] => [c, `{}_{${"0123456789n"[k]}}`]),
  ...Object.entries({ "−": "-", "′": "{}'", "″": "{}''", "<": "<", ">": ">", "|": "|" }),
]);

const commands: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  // After a row's \\, a bracket or a star would be read as its argument.
  "[": "{[}",
  "*": "{*}",
  // Each of these would otherwise print as another character, or join its neighbour in a ligature.
  '"': "\\texttt{\\char34}",
  "`": "\\textasciigrave{}",
};

/** What pdfLaTeX prints as it stands, without further packages: ASCII, most Latin letters and common punctuation. */
const printable = /[ -~¡-ª¬®-º¼-ÏÑ-Ýß-ïñ-ýÿ-ăĆ-ďĒ-ėĚ-ĥĨ-ĭİ-ķĹ-ľŁ-ňŌ-ťŨ-űŴ-ž–—‘’“”…•†‡‰€]/;

/** Text as LaTeX that prints it. */
function escapeLatex(text: string): string {
  const characters = [...text.normalize("NFC").replace(/[\s\p{Cc}]+/gu, " ")];
  const escape = (character: string, k: number): string => {
    if (mathematics.has(character)) {
      const dollar = (neighbour: string): string => (mathematics.has(neighbour) ? "" : "$");
      return `${dollar(characters[k - 1])}${mathematics.get(character)}${dollar(characters[k + 1])}`;
    }
    if (character in commands) return commands[character];
    if ("#$%&_{}".includes(character)) return `\\${character}`;
    if (character === "-" && characters[k + 1] === "-") return "-{}";
    if (printable.test(character)) return character;
    // XeTeX and LuaTeX read any character. pdfTeX would stop, so it prints the code point.
    const code = character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
    return `{\\ifdefined\\Umathcode ${character}\\else[U+${code}]\\fi}`;
  };
  return characters.map(escape).join("");
}

function cellLatex({ text, value }: GridCell): string {
  if (value === undefined || !Number.isFinite(value)) return escapeLatex(text);
  return `$${text.replace(/e\+?(-?\d+)$/, " \\times 10^{$1}")}$`;
}

/** Whether a table would run past an article's line, which holds about 70 characters. */
function isWide({ header, rows }: Grid): boolean {
  const widths = header.map((label, k) =>
    rows.reduce((w, row) => Math.max(w, row[k].text.length), label.length),
  );
  return widths.reduce((sum, width) => sum + width + 3, 0) > 70;
}

/** A grid as a LaTeX table, which needs the booktabs package. */
export function gridLatex(grid: Grid): string {
  const line = (cells: string[]): string => `    ${cells.join(" & ")} \\\\`;
  const alignment = grid.header.map((_, k) => (isNumeric(grid, k) ? "r" : "l")).join("");
  return [
    "\\begin{table}",
    "  \\centering",
    ...(grid.title ? [`  \\caption{${escapeLatex(grid.title)}}`] : []),
    ...(isWide(grid) ? ["  \\footnotesize\\setlength{\\tabcolsep}{3pt}"] : []),
    `  \\begin{tabular}{${alignment}}`,
    "    \\toprule",
    line(grid.header.map(escapeLatex)),
    "    \\midrule",
    ...grid.rows.map((row) => line(row.map(cellLatex))),
    "    \\bottomrule",
    "  \\end{tabular}",
    ...grid.notes.map((note) => `  \\par\\smallskip{\\footnotesize ${escapeLatex(note)}}`),
    "\\end{table}\n",
  ].join("\n");
}
