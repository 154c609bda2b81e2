import type { Booster } from "./booster.ts";
export declare function readLightgbm(text: string): Booster;
