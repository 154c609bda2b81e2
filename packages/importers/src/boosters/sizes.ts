// A file states these sizes in a few bytes, so they are checked before anything of that size is made.
import { MungeError } from "@munge/plan";
import { insist } from "../refusals.ts";

const LIMITS = { features: 250_000, classes: 1000 };

export function checkSize(count: number, things: keyof typeof LIMITS): void {
  insist(Number.isInteger(count) && count > 0, `its count of ${things} is not valid`);
  if (count <= LIMITS[things]) return;
  const [most, found] = [LIMITS[things], count].map((each) => each.toLocaleString("en"));
  const problem = `an imported booster may have up to ${most} ${things}, and this one has ${found}. Train it with fewer.`;
  throw new MungeError("LIMIT_EXCEEDED", problem);
}
