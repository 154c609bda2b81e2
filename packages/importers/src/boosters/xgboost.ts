import type { Booster, Iterations } from "./booster.ts";
export declare function readXgboost(document: unknown, iterations?: Iterations): Booster;
