import { type ColumnExpr, checkChoice, type ErrorCode, MungeError } from "@munge/plan";

/** An error that begins with the name of a column. */
export function columnError(code: ErrorCode, { name }: ColumnExpr, problem: string): MungeError {
  return new MungeError(code, `column ${JSON.stringify(name)} ${problem}`, { column: name });
}

/** Refuses the levels of a column that was always missing. */
export function checkHasLevels(x: ColumnExpr, levels: readonly unknown[]): void {
  if (levels.length > 0) return;
  const problem =
    "has no values to learn from. Drop it first, with dropPercentMissing or dropVariables.";
  throw columnError("NOTHING_TO_LEARN", x, problem);
}

export function checkFlag(name: string, value: unknown): void {
  checkChoice(name, value, [true, false]);
}
