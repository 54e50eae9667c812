// The process that draws figures, so that a large one never holds up the protocol. Started without a
// channel to a kernel, it draws the one spec on its input.
import { json } from "node:stream/consumers";
import { saveBytecode } from "../execution/cached-script.js";
import { serve } from "../execution/service.js";
import { drawSvg } from "./svg.js";

const methods = { draw: (spec: unknown): Promise<string> => drawSvg(spec).finally(saveBytecode) };

/** What the figures' process offers. */
export type Figures = typeof methods;

if (process.send) serve(methods);
else process.stdout.write(await methods.draw(await json(process.stdin)));
