export * from "../../lib/display/index.js";
