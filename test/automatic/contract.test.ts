import { describe, expect, it } from "vitest";
import { solve } from "../../lib/index.js";
import { bagleyTorvik, benchmarks, brusselator, fiveTerms, relaxation } from "./benchmarks.js";
import { expectContract } from "./contract.js";
import { families, randomProblem } from "./random-problems.js";

describe.each([1e-6, 1e-9, 1e-12])("at tolerance %d the automatic solver", (tolerance) => {
  it.each(Object.entries(benchmarks))("keeps its contract on %s", (_, example) => {
    expectContract(example, tolerance);
  });

  it("solves the Bagley–Torvik equation, whether or not it is told of the jump", () => {
    for (const breakpoints of [[], [1]]) {
      const y = solve(bagleyTorvik(breakpoints), { tolerance });
      expect(Math.abs(y.at(10) - 0.531619865859487565)).toBeLessThan(tolerance);
      expect(Math.abs(y.at(30) - 0.0358793828826384783)).toBeLessThan(tolerance);
    }
  });

  it("meets the Brusselator's published end point, which has ten decimals", () => {
    const [x, y] = solve(brusselator, { tolerance }).at(220);
    expect(Math.abs(x - 1.0097684171)).toBeLessThan(tolerance + 1e-10);
    expect(Math.abs(y - 2.1581264031)).toBeLessThan(tolerance + 1e-10);
  });
});

describe("the automatic solver", () => {
  it("keeps its contract on a third-order equation up to t = 5000", () => {
    expectContract(fiveTerms(5000), 1e-12);
  });

  it("solves fractional relaxation to 1e-12 in under 3,500 evaluations", () => {
    expect(solve(relaxation.problem, { tolerance: 1e-12 }).stats.evaluations).toBeLessThan(3500);
  });

  it.each(Object.keys(families))(
    "keeps its contract on random problems: %s",
    (family) => {
      for (let seed = 0; seed < 12; seed++) {
        const { tolerance, ...example } = randomProblem(family, seed);
        expectContract(example, tolerance);
      }
    },
    60_000,
  );
});
