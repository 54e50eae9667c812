// Writes the page of findings from the committed notebooks.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";

const verdicts = ["matches", "rounding", "explained", "differs"];
const tableMime = "application/vnd.volterra-lab.table+json";

const introduction = `# Reproduction findings

Each paper's notebook recomputes every printed cell of the paper's own method, timings aside, and gives it a verdict.
\`npm run docs\` writes this page from the notebooks, where each finding is demonstrated.

| Verdict | Means |
| --- | --- |
| matches | the two agree to one unit in the last printed place; for errors and orders, 1% is enough; counts must be equal |
| rounding | the computed and the printed number both lie under the rounding floor (1e-12, or a higher one that the notebook measures); so do the errors behind an order |
| explained | they disagree, and the notebook shows why, for instance by putting a slip back in |
| differs | they disagree, and we do not know why |

The printed numbers in \`notebooks/published/\` are the authors'. A model transcribed them from scanned text, so a
misprint that we report may be the scan's rather than the journal's.`;

function readPaper(folder, id) {
  const { cells } = JSON.parse(readFileSync(join(folder, `${id}.ipynb`), "utf8"));
  const text = cells
    .filter((cell) => cell.cell_type === "markdown")
    .map((cell) => [cell.source].flat().join(""))
    .join("\n\n");
  const opening = /^# (.*)\n+([^]*?)\n+## Findings\n+([^]*?)\n+## /.exec(text);
  if (!opening)
    throw new Error(`${id}.ipynb must open with a title, its citation and "## Findings".`);
  const records = cells
    .flatMap((cell) => cell.outputs ?? [])
    .flatMap((output) => output.data?.[tableMime] ?? []);
  const tables = new Map(records.map((record) => [record.id, record.verdicts]));
  const all = [...tables.values()].flatMap(Object.values).flatMap(Object.values);
  const counts = verdicts.map((verdict) => all.filter((each) => each === verdict).length);
  return { id, title: opening[1], citation: opening[2], findings: opening[3], counts };
}

/** The page as Markdown. */
export function findings(root) {
  const folder = join(root, "notebooks");
  const ids = readdirSync(join(folder, "published")).map((file) => basename(file, ".json"));
  const papers = ids.sort().map((id) => readPaper(folder, id));
  const totals = verdicts.map((_, k) => papers.reduce((sum, { counts }) => sum + counts[k], 0));
  const row = (label, counts) =>
    `| ${label} | ${counts.reduce((a, b) => a + b)} | ${counts.join(" | ")} |`;
  const table = [
    `| Paper | Cells | ${verdicts.join(" | ")} |\n| --- |${" ---: |".repeat(5)}`,
    ...papers.map(({ id, counts }) => row(`[${id}](#${id})`, counts)),
    row("**All**", totals),
  ];
  const parts = papers.map(
    ({ id, title, citation, findings }) =>
      `## ${id}\n\n[${title}](../notebooks/${id}.ipynb). ${citation}\n\n${findings}`,
  );
  return `${[introduction, table.join("\n"), ...parts].join("\n\n")}\n`;
}
