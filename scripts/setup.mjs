// Makes a fresh clone ready to run: installs the locked dependencies if any is missing, then builds.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), "utf8"));

function fail(message) {
  console.error(message);
  process.exit(1);
}

function node(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled([path, { version, optional }]) {
  if (path === "") return true;
  if (!existsSync(join(root, path, "package.json"))) return optional === true;
  return readJson(path, "package.json").version === version;
}

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  fail(`Volterra Lab needs Node 20.19 or later, and this is ${process.versions.node}.`);
}

if (!Object.entries(readJson("package-lock.json").packages).every(isInstalled)) {
  const npm = process.env.npm_execpath ?? fail("Run this through `npm start` or `npm test`.");
  // zeromq and esbuild ship their binaries, so no install script is needed.
  node(npm, "ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund");
}
node(join("scripts", "build.mjs"));
