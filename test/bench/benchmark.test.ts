import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { solveOnce } from "../../bench/measurements.js";
import { mergedTable } from "../../bench/page.js";
import { contests, errorOf, subdiffusion } from "../../bench/problems.js";
import { atMost, faster } from "../../bench/row.js";
import { solve } from "../../lib/index.js";

/** About 1.3 times what each takes, so that a lost fast path shows without a clock. */
const mostEvaluations = {
  "diethelm-0.3": 6400,
  "diethelm-0.5": 4400,
  "diethelm-0.9": 2700,
  relaxation: 2500,
  abel: 4900,
  "abel-derivative": 2800,
  "fading-kernel": 175_000,
  "lasting-kernel": 430_000,
};

test.each(Object.keys(contests))("%s reaches its target within its evaluations", (name) => {
  const { target } = contests[name];
  const { error, evaluations } = solveOnce(name, target);
  expect(error).toBeLessThan(target);
  expect(evaluations).toBeLessThan(mostEvaluations[name]);
});

test("the subdiffusion system has the solution that it is measured against", () => {
  const { problem, exact } = subdiffusion(12);
  expect(errorOf(solve(problem).at(0.7), exact(0.7))).toBeLessThan(1e-10);
});

test("every problem has a recorded setting for its peer", () => {
  const file = new URL("../../bench/peers/fastest.json", import.meta.url);
  const recorded = Object.keys(JSON.parse(readFileSync(file, "utf8")));
  expect(recorded.sort()).toEqual(Object.keys(contests).sort());
});

test("a fast wrong answer, or a ratio that is not a number, does not win", () => {
  expect(faster(20, 10).won).toBe(true);
  expect(faster(20, 10, errorOf([1, NaN, 1], [1, 1, 1]) <= 1e-8).won).toBe(false);
  expect(atMost(NaN, 15).won).toBe(false);
});

test("an update replaces the measured rows, lost ones too, and keeps the others", () => {
  const outcome = (ratio) => ({ work: "w", measured: "m", ...faster(ratio, 2) });
  const names = ["abel-derivative", "abel"];
  const old = mergedTable("", names, new Map(names.map((name) => [name, outcome(3)])));
  const lines = mergedTable(old, names, new Map([["abel", outcome(1)]])).split("\n");
  expect(lines.slice(2)).toEqual([
    "| `abel-derivative` | w | m | 3× the speed | ≥ 2× | won |",
    "| `abel` | w | m | 1× the speed | ≥ 2× | **lost** |",
  ]);
});
