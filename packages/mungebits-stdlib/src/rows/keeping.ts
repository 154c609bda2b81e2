import { count, type Expr, ifElse, MungeError, rowCount, summarize } from "@munge/plan";
import { counted } from "../wording.ts";

/** The options of the bits that change rows. */
export interface RowOptions {
  /** Also applies at replay, where a model refuses to lose a row. Default: false. */
  atPredict: boolean;
}

/** Counts the rows that a condition keeps. Refuses to keep none; `subject` is what the error blames. */
export function* learnKept(condition: Expr<"boolean">, subject: string) {
  const [rows, kept] = yield* summarize([rowCount(), count(ifElse(condition, 1, null))]);
  if (kept > 0 || rows === 0) return { rows, kept };
  throw new MungeError(
    "NOTHING_TO_LEARN",
    `none of the ${counted(rows, "row")} would be left by ${subject}.`,
  );
}
