import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { folderWithLibrary, launch, stockTslab } from "../../bench/stock-tslab.js";
import { vegaLiteMime } from "../../lib/display/mime.js";
import { displayable, lineSpec, runCell } from "./support.js";

const folder = folderWithLibrary();
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const table = displayable({ "text/html": "<table></table>", "text/plain": "a table" });
const node = (...args: string[]) =>
  execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8" });

test("show gives HTML and SVG in a stock tslab kernel", async () => {
  const client = await launch(stockTslab, folder);
  onTestFinished(async () => {
    process.kill(client.pid, "SIGKILL");
    await client.ended;
  });
  const code = `import "volterra-lab"; import { show } from "volterra-lab/display";
    show(${displayable({ [vegaLiteMime]: lineSpec() })}); show(${table});`;
  const { outputs, stderr } = await runCell(client, code);
  expect(stderr).toBe("");
  const [figure, html] = outputs.map(({ content }) => content.data);
  expect(figure["image/svg+xml"]).toMatch(/^<svg/);
  expect(html["text/html"]).toBe("<table></table>");
});

test("show prints text in plain Node, from an ES module and from CommonJS", () => {
  const calls = `show(${table}); show([1]); show("text");`;
  const expected = "a table\n[ 1 ]\ntext\n";
  expect(
    node("--input-type=module", "-e", `import { show } from "volterra-lab/display"; ${calls}`),
  ).toBe(expected);
  expect(node("-e", `const { show } = require("volterra-lab/display"); ${calls}`)).toBe(expected);
});

test.each([
  ["typescript", "node16", "node16", ["user.mts", "user.cts"]],
  ["@tslab/typescript-for-tslab", "commonjs", "node10", ["user.ts"]],
])(
  "the declarations check under %s with module %s and resolution %s",
  (compiler, module, resolution, files) => {
    const source = `import * as lab from "volterra-lab"; import { show } from "volterra-lab/display";
    // @ts-expect-error
    show(lab, { id: 1 });`;
    for (const file of files) writeFileSync(join(folder, file), source);
    const tsc = createRequire(import.meta.url).resolve(`${compiler}/lib/tsc.js`);
    const options = [
      "--noEmit",
      "--strict",
      "--lib",
      "es2022",
      "--target",
      "es2022",
      "--skipDefaultLibCheck",
    ];
    expect(
      node(tsc, ...options, "--module", module, "--moduleResolution", resolution, ...files),
    ).toBe("");
  },
);
