export { displayKey, type Displayable } from "./mime.js";
