// Runs one measurement, named with its arguments as JSON on standard input, and prints its result.
import { readFileSync } from "node:fs";
import * as measurements from "./measurements.js";

const [name, ...args] = JSON.parse(readFileSync(0, "utf8")) as [keyof typeof measurements];
console.log(JSON.stringify(Reflect.apply(measurements[name], undefined, args)));
