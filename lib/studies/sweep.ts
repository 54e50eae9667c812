import { messageOf } from "../base/errors.js";
import { Checker, isList } from "../base/checks.js";
import { checkSize } from "../base/limits.js";
import { mapWithProgress } from "../base/progress.js";

/** A value that a parameter may take. */
export type ParameterValue = number | string | boolean;

/** The values of each parameter, by its name. */
export type ParameterGrid = Readonly<Record<string, readonly ParameterValue[]>>;

/** One value for each parameter of a grid. */
export type GridPoint<G extends ParameterGrid> = { -readonly [K in keyof G]: G[K][number] };

/** The outcome at one point of a sweep. */
export interface SweepRun<Point, Result> {
  /** The parameters' values. */
  readonly point: Point;
  /** What the work returned, unless it failed. */
  readonly result?: Result;
  /** The message of the error that stopped it. */
  readonly failure?: string;
}

/** Results over a grid of parameters. In a notebook, numbers show as a table and plots as small multiples. */
export interface Sweep<Result = unknown, G extends ParameterGrid = ParameterGrid> {
  readonly kind: "sweep";
  /** The values of each parameter. */
  readonly grid: G;
  /** One run for each point. The last parameter varies fastest. */
  readonly runs: readonly SweepRun<GridPoint<G>, Result>[];
}

const mostPoints = 1_000_000;

/**
 * Does the work at every point of a grid of parameters, with a progress bar. A point that fails is marked and the rest
 * go on; if all fail, the first error is thrown. Return a number or an object of them for `sweepTable`, and a
 * solution, a convergence study or a plot for `sweepPanels` and `sliderPlot`.
 *
 * @example sweep({ order: [0.3, 0.6, 0.9] }, ({ order }) => ({ end: solve(relaxation(order)).at(1) }))
 */
export function sweep<G extends ParameterGrid, Result>(
  grid: G,
  work: (point: GridPoint<G>) => Result,
): Sweep<Result, G> {
  const check = new Checker("sweep");
  const axes = checkGrid(check, grid);
  check.callable("work", work, "the parameters, such as ({ order }) => …");
  const points = axes.reduce<object[]>(
    (partial, [name, values]) => partial.flatMap((p) => values.map((v) => ({ ...p, [name]: v }))),
    [{}],
  ) as GridPoint<G>[];

  const errors: unknown[] = [];
  const runs = mapWithProgress("Sweep", points, (point): SweepRun<GridPoint<G>, Result> => {
    let result: Result;
    try {
      result = work({ ...point });
    } catch (error) {
      errors.push(error);
      return { point, failure: messageOf(error) };
    }
    if (result instanceof Promise) check.fail("work", work, "a function that is not async");
    return { point, result };
  });
  if (errors.length === runs.length) throw errors[0];
  return { kind: "sweep", grid: Object.fromEntries(axes) as ParameterGrid as G, runs };
}

/** Whether a value is a result of `sweep`. */
export function isSweep(value: unknown): value is Sweep {
  const { kind, runs } = (value ?? {}) as Partial<Sweep>;
  return kind === "sweep" && Array.isArray(runs);
}

function checkGrid(check: Checker, grid: unknown): [string, ParameterValue[]][] {
  const entries = typeof grid === "object" && !isList(grid) ? Object.entries(grid ?? {}) : [];
  if (entries.length === 0) check.fail("grid", grid, "an object such as { order: [0.3, 0.6] }");
  const isValue = (v: unknown): v is ParameterValue =>
    typeof v === "string" || typeof v === "boolean" || Number.isFinite(v);
  const axes = entries.map(([name, given]): [string, ParameterValue[]] => {
    const values = isList(given) ? Array.from(given) : [];
    if (values.length > 0 && values.every(isValue)) return [name, values];
    return check.fail(`grid.${name}`, given, "an array of finite numbers, strings or booleans");
  });
  const count = axes.reduce((product, [, values]) => product * values.length, 1);
  checkSize("sweep: the number of points", count, mostPoints);
  return axes;
}
