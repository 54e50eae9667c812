import { randomUUID } from "node:crypto";
import { createRequire } from "node:module";
import type { Host, MimeBundle } from "../../lib/base/host.js";
import { vegaLiteMime } from "../../lib/display/mime.js";
import { drawSvg } from "../figures/svg.js";

/** tslab's way to show a whole bundle. It makes a new such function for each cell. */
type Write = (
  content: { data: MimeBundle; metadata: object; transient: object },
  update: boolean,
) => void;

/** For each cell, the latest bundle under each display id. */
const shown = new WeakMap<Write, Map<string, MimeBundle>>();

/** A function that shows a bundle in the running cell, if this process is a stock tslab kernel. */
export function tslabDisplay(): Host["display"] | undefined {
  const { cache } = createRequire(import.meta.url);
  const path = Object.keys(cache).find((key) => /tslab[\\/]dist[\\/]jupyter\.js$/.test(key));
  const write: Write | undefined = path && cache[path]?.exports.lastWriteDisplayData;
  if (!write) return undefined;
  const latest = shown.get(write) ?? new Map<string, MimeBundle>();
  shown.set(write, latest);

  return (bundle, id = randomUUID()) => {
    const send = (data: MimeBundle): void => {
      write({ data, metadata: {}, transient: { display_id: id } }, latest.has(id));
      latest.set(id, data);
    };
    // Vega draws asynchronously, so a figure takes its place now and gets its SVG as an update.
    send(bundle);
    if (!bundle[vegaLiteMime]) return;
    drawSvg(structuredClone(bundle[vegaLiteMime])).then(
      (svg) => latest.get(id) === bundle && send({ ...bundle, "image/svg+xml": svg }),
      (error: Error) => console.error(`The figure has no SVG: ${error.message}`),
    );
  };
}
