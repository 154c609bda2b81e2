import { defineColumnMungebit } from "@munge/mungebit";
import { clamp, maximum, minimum } from "@munge/plan";

/** Keeps new values within the range that training saw. */
export default defineColumnMungebit({
  name: "clip",
  accepts: ["number"],
  learn: (x) => ({ low: minimum(x), high: maximum(x) }),
  apply: (x, { low, high }) => clamp(x, low, high),
});
