import { currentHost } from "./host.js";

/** Runs `work`, which reports its finished share from 0 to 1. A notebook shows a bar if it takes long. */
export function withProgress<T>(label: string, work: (report: (fraction: number) => void) => T): T {
  const bar = currentHost()?.progress(label);
  try {
    return work((fraction) => bar?.update(fraction));
  } finally {
    bar?.finish();
  }
}

/** `items.map(work)`, with a progress bar in a notebook if it takes long. */
export function mapWithProgress<Item, Result>(
  label: string,
  items: readonly Item[],
  work: (item: Item, index: number) => Result,
): Result[] {
  return withProgress(label, (report) =>
    items.map((item, index) => {
      report(index / items.length);
      return work(item, index);
    }),
  );
}
