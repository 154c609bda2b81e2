import { MungeError } from "@munge/plan";

/** The error for JavaScript where SQL is needed. */
export function plainFunction(step?: string): MungeError {
  const problem =
    "a plain function cannot run inside a database. Write it as a formula or a portable bit, or run the model in memory.";
  return new MungeError("NOT_TRANSLATABLE", problem, { step });
}
