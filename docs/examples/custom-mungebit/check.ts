import { checkMungebit } from "@munge/audit";
import { cyclic, wordCount } from "./bits.ts";
import { hires } from "./hires.ts";

// Each throws if a law is broken, so these lines work in any test runner too.
checkMungebit(cyclic("hour"), hires);
checkMungebit([wordCount, "notice"], hires);
console.log("Both bits keep the laws.");
