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
  | "NOT_EXPLAINABLE"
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
  /** The name of the step that failed. */
  step?: string;
  /** The column at fault. */
  column?: string;
  /** The row at fault, counted from 1. */
  row?: number;
  /** The option that would let the call go through. */
  option?: string;
  /** The error that led to this one. */
  cause?: unknown;
}

/** The parts of a message that depend on who reads it. */
interface Phrases {
  /** `row 3`, or `the row`. */
  readonly row: string;
  /** `column "age", row 3: `, or nothing. */
  readonly cell: string;
  /** Whether to advise passing an option. */
  readonly takesOptions: boolean;
}

/** A problem whose words name a row or an option, so that a caller can have them said another way. */
type Wording = (say: Phrases) => string;

/** Who reads a message, where that is not the caller who got the error. */
interface Reader {
  /** The row's number as the reader counts, or `"known"` if the reader is told the row and column apart. */
  readonly row?: number | "known";
  /** False for one who cannot pass options, such as the client of a server. */
  readonly takesOptions?: boolean;
}

const WORDING = Symbol.for("munge.wording");

/** Every failure in Munge. */
export class MungeError extends Error {
  override readonly name = "MungeError";
  readonly code: ErrorCode;
  readonly step: string | undefined;
  readonly column: string | undefined;
  /** Counted from 1. */
  readonly row: number | undefined;
  /** The message, without the name of the step. */
  readonly problem: string;
  /** The option that would let the call go through, where the message advises one. */
  readonly option: string | undefined;
  /** @internal */
  declare readonly [WORDING]?: Wording;

  /** Goes by name, since a package of steps may bring its own copy of this one. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Error && value.name === "MungeError";
  }

  /** Write `problem` in lower case, so that it reads well after the name of a step. */
  constructor(code: ErrorCode, problem: string, details?: ErrorDetails);
  /** @internal */
  constructor(code: ErrorCode, problem: string | Wording, details?: ErrorDetails);
  constructor(code: ErrorCode, problem: string | Wording, details: ErrorDetails = {}) {
    const { step, column, row, option, cause } = details;
    const words = typeof problem === "function" ? problem(phrases(column, { row })) : problem;
    super(withStep(step, words), cause === undefined ? undefined : { cause });
    this.code = code;
    this.step = step;
    this.column = column;
    this.row = row;
    this.problem = words;
    this.option = option;
    if (typeof problem === "function") Object.defineProperty(this, WORDING, { value: problem });
  }

  /**
   * The message for another reader. It is static, since the error may come from another copy.
   *
   * @internal
   */
  static messageFor(error: MungeError, reader: Reader): string {
    const wording = error[WORDING];
    if (!wording) return error.message;
    return withStep(error.step, wording(phrases(error.column, { row: error.row, ...reader })));
  }
}

function phrases(column: string | undefined, { row = "known", takesOptions = true }: Reader) {
  if (row === "known") return { row: "the row", cell: "", takesOptions };
  return {
    row: `row ${row}`,
    cell: `column ${JSON.stringify(column)}, row ${row}: `,
    takesOptions,
  };
}

function withStep(step: string | undefined, problem: string): string {
  return step === undefined ? problem : `Step ${JSON.stringify(step)}: ${problem}`;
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
  return new MungeError(thrown.code, thrown[WORDING] ?? thrown.message, {
    step: place.step,
    column: thrown.column ?? place.column,
    row: thrown.row ?? place.row,
    option: thrown.option,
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
