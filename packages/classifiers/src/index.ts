export type { StandardClassifier } from "./classifier.ts";
export { type LmArgs, lm } from "./linear/lm.ts";
export { type LogisticArgs, logistic } from "./linear/logistic.ts";
export type { LinearOutput } from "./linear/output.ts";
