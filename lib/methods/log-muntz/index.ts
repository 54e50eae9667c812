export { logMuntzCollocation, type LogMuntzCollocationOptions } from "./log-muntz-collocation.js";
