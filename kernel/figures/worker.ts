// The thread that draws figures, so that a large one never holds up the protocol.
import { saveBytecode } from "../execution/cached-script.js";
import { serve } from "../execution/service.js";
import { drawSvg } from "./svg.js";

const methods = { draw: (spec: unknown): Promise<string> => drawSvg(spec).finally(saveBytecode) };

/** What the figures' thread offers. */
export type Figures = typeof methods;

serve(methods);
