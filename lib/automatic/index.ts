export { type Complex, mittagLeffler } from "../numerics/mittag-leffler.js";
