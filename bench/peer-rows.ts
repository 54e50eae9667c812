import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Figure, linePlot, type Series } from "../lib/display/index.js";
import type { Complex } from "../lib/numerics/special/mittag-leffler.js";
import type { Run } from "./measurements.js";
import { formatted } from "./page.js";
import { argumentSets, contests, sampleTimes } from "./problems.js";
import { askPeer, fresh, peersFolder } from "./processes.js";
import { duration, faster, type Outcome, rounded, type Rows, timeAndError } from "./row.js";

const settingsFile = join(peersFolder, "fastest.json");
const fastestSettings = (): Record<string, object> =>
  JSON.parse(readFileSync(settingsFile, "utf8"));

function jobFor(name: string): object {
  const { problem, exact, target } = contests[name];
  const times = sampleTimes(problem.interval[1]);
  return { name, target, times, exact: times.map(exact) };
}

/** Searches the peer's settings for its fastest way to the target, and records that. */
export async function searchPeer(name: string): Promise<void> {
  const found = await askPeer<object>("search", jobFor(name));
  const text = JSON.stringify({ ...fastestSettings(), [name]: found });
  writeFileSync(settingsFile, await formatted(text, settingsFile));
}

/** The fastest run that reaches the target; failing that, the most accurate. */
function winner<T extends Run>(runs: T[], target: number): T {
  const enough = runs.filter(({ error }) => error <= target).sort((a, b) => a.ms - b.ms);
  return enough[0] ?? runs.toSorted((a, b) => a.error - b.error)[0];
}

async function contest(name: string): Promise<Outcome> {
  const { title, peer, target, factor } = contests[name];
  const job = { ...jobFor(name), ...fastestSettings()[name] };
  const theirRuns = await askPeer<Run[]>("curve", job);
  const ourRuns = fresh("workPrecision", name);
  const [ours, theirs] = [winner(ourRuns, target), winner(theirRuns, target)];
  const firstCalls = [0, 1, 2].map(() => fresh("solveOnce", name, ours.tolerance).ms);
  const first = firstCalls.sort((a, b) => a - b)[1];
  const asked = ourRuns.find(({ tolerance }) => tolerance === target) ?? ours;
  const notes = `first call ${duration(first)}; at that tolerance ${duration(asked.ms)}`;
  const short = theirs.error > target ? ", short of the error" : "";
  return {
    work: `${title}, to ${target.toExponential()}`,
    measured: `${timeAndError(ours)} (${notes}); ${peer} ${timeAndError(theirs)}${short}`,
    ...faster(theirs.ms / ours.ms, factor, ours.error <= target),
    figure: diagram(name, ourRuns, theirRuns),
  };
}

function diagram(name: string, ours: Run[], theirs: Run[]): Figure {
  const { title, peer, target } = contests[name];
  const curve = (name: string, runs: Run[]): Series => ({
    name,
    x: runs.map(({ ms }) => ms),
    y: runs.map(({ error }) => error),
  });
  const decades = [...ours, ...theirs].map(({ ms }) => Math.log10(ms));
  const range = [10 ** Math.floor(Math.min(...decades)), 10 ** Math.ceil(Math.max(...decades))];
  return linePlot({
    title,
    series: [
      curve("Volterra Lab", ours),
      curve(peer, theirs),
      { name: "target", x: range, y: [target, target], style: "guide" },
    ],
    x: { label: "time (ms)", log: true, range },
    y: { label: "error", log: true },
  });
}

function evaluations(): Outcome {
  const { evaluations, error } = fresh("solveOnce", "relaxation", 1e-12);
  return {
    work: "Fractional relaxation, to 1e-12",
    measured: `error ${error.toExponential(1)} at tolerance 1e-12`,
    result: `${rounded(evaluations, 6)} evaluations`,
    target: "≤ 6,000",
    won: evaluations <= 6000 && error <= 1e-12,
  };
}

async function specialFunction(name: string): Promise<Outcome> {
  const { title, alpha, beta, point } = argumentSets[name];
  const points = Array.from({ length: 1e4 }, (_, k) => point(k));
  const [re, im, stride] = [points.map((z) => z.re), points.map((z) => z.im), 50];
  const job = { alpha, beta, re, im, stride };
  const theirs = await askPeer<Run & { exact: Complex[] }>("mittag-leffler", job);
  const ours = fresh("specialFunction", name, stride, theirs.exact);
  return {
    work: `Mittag-Leffler function, 10⁴ points ${title}`,
    measured: `${timeAndError(ours)} (first call ${duration(ours.first)}); pymittagleffler ${timeAndError(theirs)}`,
    // Both errors are rounding errors, which count as equal within a factor of 2.
    ...faster(theirs.ms / ours.ms, 1, ours.error <= 2 * theirs.error),
  };
}

const rowsOf = (cases: object, measure: (name: string) => Promise<Outcome>): Rows =>
  Object.fromEntries(Object.keys(cases).map((name) => [name, () => measure(name)]));

/** The rows that hold us beside a peer, and the count of evaluations. */
export const peerRows: Rows = {
  ...rowsOf(contests, contest),
  ...rowsOf(argumentSets, specialFunction),
  evaluations,
};
