import { type ColumnExpr, checkChoice, checkOption, type ErrorCode, MungeError } from "@munge/plan";

/** An error that begins with the name of a column. */
export function columnError(code: ErrorCode, { name }: ColumnExpr, problem: string): MungeError {
  return new MungeError(code, `column ${JSON.stringify(name)} ${problem}`, { column: name });
}

/** Refuses a column with no levels, which is one that was always missing. */
export function checkHasLevels(x: ColumnExpr, levels: readonly unknown[]): void {
  if (levels.length > 0) return;
  const problem =
    "has no values to learn from. Drop it first, with dropPercentMissing or dropVariables.";
  throw columnError("NOTHING_TO_LEARN", x, problem);
}

export function checkFlag(name: string, value: unknown): void {
  checkChoice(name, value, [true, false]);
}

/** Refuses an option unless it is a whole number from `least` to `most`. */
export function checkCount(
  name: string,
  value: number,
  least: number,
  most = Number.POSITIVE_INFINITY,
): void {
  const range = Number.isFinite(most) ? `from ${least} to ${most}` : `of ${least} or more`;
  const valid = Number.isInteger(value) && value >= least && value <= most;
  checkOption(name, value, valid, `a whole number ${range}`);
}

export function checkShare(name: string, value: number): void {
  checkOption(name, value, typeof value === "number" && value >= 0 && value <= 1, "from 0 to 1");
}

/** An option that is the name of a column or a list of them, as a list. */
export function namesIn(option: string, value: unknown): string[] {
  const names = [value].flat();
  const valid = names.every((name) => typeof name === "string" && name !== "");
  checkOption(option, value, valid, "the name of a column, or a list of them");
  return names as string[];
}

/** Refuses a `name` for a new column unless it is text, or left out. */
export function checkOutputName(name: string | undefined): void {
  const valid = name === undefined || (typeof name === "string" && name !== "");
  checkOption("name", name, valid, "the name of a new column");
}

/** Refuses more than `most` selected columns. */
export function checkWidth(bit: string, columns: readonly unknown[], most: number): void {
  if (columns.length <= most) return;
  throw new MungeError(
    "LIMIT_EXCEEDED",
    `${bit} takes up to ${most} columns, not ${columns.length}.`,
  );
}
