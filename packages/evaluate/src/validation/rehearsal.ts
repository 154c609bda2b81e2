import { Column, Frame, quote, type RawColumn, Role, Scalar, toTable } from "@munge/base/internal";
import {
  type MungeOptions,
  munge,
  mungepieces,
  type Pipeline,
  type PipelineSource,
  type Steps,
} from "@munge/munge";
import { MungeError } from "@munge/plan";
import type { Label } from "@munge/tundra";

/** A column's values, with `null` for missing. */
export type Values = readonly (Label | null)[];

/** A column of row indices, under a name that no data has. */
const ROW_INDEX = "\0place";

/**
 * Steps that are trained on all the rows, and then thrown away. They serve only to find each raw row's
 * target, weight or group, which a step may make or change.
 */
export class Rehearsal {
  /** The rows that training leaves. */
  readonly trained: Frame;
  readonly #munged: PipelineSource;
  #replay: ReadonlyMap<string, RawColumn> | undefined;
  #origins: Column | undefined;

  constructor(
    readonly raw: Frame,
    private readonly steps: Steps | PipelineSource,
    private readonly options: Omit<MungeOptions, "list" | "stagerunner">,
  ) {
    this.#munged = this.#train(raw.columns, options.carry);
    this.trained = Frame.from(this.#munged);
  }

  get pipeline(): Pipeline {
    return mungepieces(this.#munged);
  }

  /** A column as replay gives it, for each raw row. Undefined if replay fails or has no such column. */
  replayed(name: string): Values | undefined {
    this.#replay ??= this.#runReplay();
    const column = this.#replay.get(name);
    return column && valuesIn(column);
  }

  /** Puts the values of a column of `trained` at the raw rows that they came from, over `others`. */
  traced(name: string, values: Values, others?: Values): Values {
    this.#origins ??= this.#traceRows(name);
    const placed = others ? [...others] : new Array<Label | null>(this.raw.rows).fill(null);
    for (const [i, value] of values.entries()) {
      placed[Column.scalarAt(this.#origins, i) as number] = value;
    }
    return placed;
  }

  #train(columns: Frame["columns"], carry: MungeOptions["carry"]) {
    return munge(toTable(columns), this.steps, { ...this.options, carry, onWarning() {} });
  }

  #runReplay(): ReadonlyMap<string, RawColumn> {
    try {
      const program = this.pipeline.program();
      const raw = toTable(this.raw.columns);
      return program.run(raw, { keepRows: true, history: raw }).columns;
    } catch (thrown) {
      if (thrown instanceof MungeError) return new Map();
      throw thrown;
    }
  }

  /** For each row that training leaves, the index of the raw row that it came from. */
  #traceRows(column: string): Column {
    const indices = Float64Array.from({ length: this.raw.rows }, (_, i) => i);
    const columns = new Map(this.raw.columns).set(ROW_INDEX, { type: "number", values: indices });
    const munged = this.#train(columns, [this.options.carry ?? [], ROW_INDEX].flat());
    const origins = Frame.from(munged).columns.get(ROW_INDEX);
    if (origins) return origins;
    if (this.#keepsPlaces()) return { type: "number", values: indices };
    throw new MungeError(
      column === this.options.target ? "BAD_TARGET" : "BAD_STEP",
      `a step that runs in training makes column ${quote(column)}, and its rows cannot be traced. Make it with newVariable.`,
      { column },
    );
  }

  /** Whether training leaves every row in its place, going by the target. */
  #keepsPlaces(): boolean {
    const { target = Role.DEFAULTS.target } = this.options;
    const replayed = this.replayed(target);
    if (replayed?.length !== this.trained.rows) return false;
    return valuesIn(Frame.column(this.trained, target)).every((value, i) => value === replayed[i]);
  }
}

export function valuesIn(column: RawColumn): Values {
  return Array.from(Column.values(column), (value) =>
    Scalar.isMissing(value) ? null : (value as Label),
  );
}

/** Whether every one of `values` is among `others`. */
export function areAmong(values: Values, others: Values): boolean {
  const known = new Set(others);
  return values.every((value) => known.has(value));
}
