/** The cause of a failure. Codes are stable; messages may be reworded. */
export type ErrorCode =
  | "ABORTED"
  | "ABSENT_COLUMN"
  | "ALREADY_TRAINED"
  | "BAD_ARGUMENT"
  | "BAD_FILE"
  | "BAD_FORMULA"
  | "BAD_MODEL_FILE"
  | "BAD_PROJECT"
  | "BAD_RESULT"
  | "BAD_STEP"
  | "BAD_TARGET"
  | "BAD_VALUE"
  | "ENGINE_FAILED"
  | "FILE_ACCESS"
  | "FUNCTION_FAILED"
  | "IMPORT_FAILED"
  | "INFINITE_VALUE"
  | "LAW_BROKEN"
  | "LIMIT_EXCEEDED"
  | "MISSING_FUNCTION"
  | "MISSING_VALUE"
  | "NAME_COLLISION"
  | "NETWORK_FAILED"
  | "NEWER_FORMAT"
  | "NOT_SAVEABLE"
  | "NOT_TRAINED"
  | "NOT_TRANSLATABLE"
  | "NOTHING_TO_LEARN"
  | "READ_ONLY"
  | "REFUSED_VALUE"
  | "ROW_REMOVED"
  | "SKEW"
  | "TARGET_LEAK"
  | "UNKNOWN_COLUMN"
  | "UNTRUSTED_CODE"
  | "WRONG_TYPE";

/** Where a failure happened, as far as that is known. */
export interface ErrorDetails {
  step?: string;
  column?: string;
  /** Counted from 1. */
  row?: number;
  cause?: unknown;
}

/** Every failure in Munge. */
export class MungeError extends Error {
  override readonly name = "MungeError";
  readonly code: ErrorCode;
  readonly step: string | undefined;
  readonly column: string | undefined;
  /** Counted from 1. */
  readonly row: number | undefined;

  /** Goes by name, since a package of steps may bring its own copy of this one. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Error && value.name === "MungeError";
  }

  /** Write `problem` in lower case, so that it reads well after the name of a step. */
  constructor(code: ErrorCode, problem: string, details: ErrorDetails = {}) {
    const { step, column, row, cause } = details;
    super(
      step === undefined ? problem : `Step ${JSON.stringify(step)}: ${problem}`,
      cause === undefined ? undefined : { cause },
    );
    this.code = code;
    this.step = step;
    this.column = column;
    this.row = row;
  }
}

/** The message of anything thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Turns anything thrown into a `MungeError`, filling in the places that it does not name yet. */
export function locate(thrown: unknown, place: Omit<ErrorDetails, "cause">): MungeError {
  if (!(thrown instanceof MungeError)) {
    const where = place.column === undefined ? "" : `column ${JSON.stringify(place.column)}: `;
    const code = writesToFrozen(thrown) ? "READ_ONLY" : "FUNCTION_FAILED";
    const hint = code === "READ_ONLY" ? ". What was learned is read-only once trained." : "";
    return new MungeError(code, `${where}${messageOf(thrown)}${hint}`, { ...place, cause: thrown });
  }
  if (thrown.step !== undefined) return thrown;
  return new MungeError(thrown.code, thrown.message, {
    step: place.step,
    column: thrown.column ?? place.column,
    row: thrown.row ?? place.row,
    cause: thrown.cause,
  });
}

/** Runs `work`, and gives its failure a place. */
export function within<T>(place: Omit<ErrorDetails, "cause">, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    throw locate(thrown, place);
  }
}

// Engines report a write to a frozen object as a plain TypeError, so only its words tell.
function writesToFrozen(thrown: unknown): boolean {
  return thrown instanceof TypeError && /read.?only|not extensible/.test(thrown.message);
}
