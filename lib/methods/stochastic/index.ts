export { eulerMaruyama, type EulerMaruyamaOptions } from "./euler-maruyama.js";
