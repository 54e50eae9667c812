export { adamsSimpson, type AdamsSimpsonOptions, thirdKindEuler } from "./adams-simpson.js";
export { centroidRule, type CentroidRuleOptions } from "./centroid-rule.js";
