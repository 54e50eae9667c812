import type { FixedStepMethod } from "./measurements.js";
import { fresh } from "./processes.js";
import {
  atMost,
  duration,
  type Outcome,
  rounded,
  type Rows,
  storage,
  timeAndError,
} from "./row.js";

function longInterval(): Outcome {
  const [short, long] = [1e4, 1e5].map((end) => fresh("longInterval", end));
  const describe = ({ ms, steps }: typeof short): string =>
    `${duration(ms)} for ${rounded(steps, 9)} steps`;
  return {
    work: "Forced Caputo equation, to t = 10⁴ and to 10⁵",
    measured: `${describe(short)}; ${describe(long)}`,
    ...atMost(long.ms / short.ms, 12),
  };
}

function flatMemory(): Outcome {
  const [chosen, all] = [fresh("memoryGrowth", 1e5, "chosen"), fresh("memoryGrowth", 1e5, "all")];
  return {
    work: "Its memory from t = 10⁴ to 10⁵, with `saveAt` at the end only, and without",
    measured: `gains ${storage(chosen)}; gains ${storage(all)}`,
    ...atMost(Math.max(chosen, 0) / all, 0.02, "growth"),
  };
}

function fixedSteps(method: FixedStepMethod): Outcome {
  const [few, many] = [1e5, 1e6].map((steps) => fresh("fixedSteps", method, steps));
  const defect = Math.max(few.defect, many.defect);
  return {
    work: `\`${method}\`, 10⁵ and 10⁶ steps`,
    measured: `${duration(few.ms)}; ${duration(many.ms)}; ${defect.toExponential(1)} from the direct sums`,
    // A direct sum of 10⁶ terms itself carries about √10⁶ roundings.
    ...atMost(many.ms / few.ms, 15, "time", defect <= 1000 * Number.EPSILON),
  };
}

function largeSystem(): Outcome {
  const [small, large] = [100, 1000].map((size) => fresh("largeSystem", size));
  return {
    work: "Nonlinear subdiffusion, 100 and 1,000 unknowns, to 1e-8",
    measured: `${timeAndError(small)}; ${timeAndError(large)}`,
    ...atMost(large.ms / small.ms, 15, "time", Math.max(small.error, large.error) <= 1e-8),
  };
}

function largeSystemMemory(): Outcome {
  const [small, large] = [100, 1000].map((size) => fresh("largeSystemMemory", size));
  return {
    work: "Its memory, which a dense matrix would multiply by 100",
    measured: `${storage(small.live)}; ${storage(large.live)} (the whole process peaks at ${storage(large.resident)})`,
    ...atMost(large.live / small.live, 15, "memory"),
  };
}

/** The rows that measure how time and memory grow. */
export const scalingRows: Rows = {
  "long-interval": longInterval,
  "long-interval-memory": flatMemory,
  "fft-trapezoid": () => fixedSteps("trapezoid"),
  "fft-backward": () => fixedSteps("backwardDifference"),
  subdiffusion: largeSystem,
  "subdiffusion-memory": largeSystemMemory,
};
