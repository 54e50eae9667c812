// The thread that draws figures, so that a large one never holds up the protocol. Run as a program,
// it draws the one spec on its input.
import { json } from "node:stream/consumers";
import { isMainThread } from "node:worker_threads";
import { saveBytecode } from "../execution/cached-script.js";
import { serve } from "../execution/service.js";
import { drawSvg } from "./svg.js";

const methods = { draw: (spec: unknown): Promise<string> => drawSvg(spec).finally(saveBytecode) };

/** What the figures' thread offers. */
export type Figures = typeof methods;

if (isMainThread) process.stdout.write(await methods.draw(await json(process.stdin)));
else serve(methods);
