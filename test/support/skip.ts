import type { TestContext } from "vitest";

/** Skips the test and says why. Under CI=true it fails instead, so that nothing goes untested there. */
export function skipOrFail(context: Pick<TestContext, "skip" | "task">, reason: string): never {
  if (process.env.CI === "true") throw new Error(`No test may be skipped under CI=true: ${reason}`);
  console.warn(`Skipped "${context.task.name}": ${reason}`);
  return context.skip(reason);
}
