// A module has a copy of this file's code, and takes a store that was made by another copy.
import { checkOption, type Data, MungeError } from "@munge/base";
import { locate, type Scalar, showSome } from "@munge/base/internal";
import { keyOf } from "../expression/keyed-table.ts";
import { eachEntity, entityAt } from "./entities.ts";
import { type Reach, type Recall, Track } from "./track.ts";

/** The past rows that a model's features need, indexed by entity and time. */
export interface HistoryStore {
  /** Adds raw rows, in any order. If one is refused, none is added. A row that is added twice counts twice. */
  add(rows: Data): this;
  /** How many values it holds, over all that it keeps track of. */
  readonly size: number;
}

/** What goes where history is asked for: raw past rows, or a store of them. */
export type History = Data | HistoryStore;

/** A track that a plan reads. */
export interface TrackNeed extends Reach {
  /** The same for tracks that are computed alike from the raw rows. */
  readonly key: string;
  /** Which of the reader's columns are its value, its time and its entity. */
  readonly places: readonly number[];
}

/** All that a plan needs of history, as plain data. */
export interface Needs {
  readonly tracks: readonly TrackNeed[];
  /** The raw columns that they are computed from. */
  readonly columns: readonly string[];
  /** The first step that reads one. */
  readonly step?: string;
}

/** Computes the columns of the tracks from raw rows. */
export type Reader = (rows: Data) => readonly ArrayLike<Scalar>[];

const TRACK = Symbol.for("munge.track");

/** Fewer would not repay sorting them by entity. */
const FEWEST_GROUPED_ROWS = 256;

const FUNCTION_ADVICE =
  "A row that a step drops is still history, so have the function return null for such a row, or remove the row from the data.";

export class Store implements HistoryStore {
  private readonly tracks = new Map<string, Track>();

  /** By default, a row may be as late as each track's reach is long. */
  constructor(
    private readonly needs: Needs,
    private readonly read: Reader,
    lateness?: number,
  ) {
    for (const need of needs.tracks)
      this.tracks.set(need.key, new Track(need, lateness ?? need.span));
  }

  get size(): number {
    return [...this.tracks.values()].reduce((sum, track) => sum + track.size, 0);
  }

  add(rows: Data): this {
    const columns = this.columnsOf(rows);
    for (const { key, places } of this.needs.tracks) {
      const track = this[TRACK](key);
      const [values, times, ...by] = places.map((place) => columns[place]);
      const add = (entity: Scalar | undefined, row: number) =>
        track.add(entity, times[row] as number, values[row]);
      if (times.length < FEWEST_GROUPED_ROWS) {
        for (let row = 0; row < times.length; row++) add(entityAt(by, row), row);
      } else {
        eachEntity(by, times, (entity, own) => {
          for (let i = 0; i < own.length; i++) add(entity, own[i]);
        });
      }
      track.forget();
    }
    return this;
  }

  [TRACK](key: string): Track {
    const track = this.tracks.get(key);
    if (track) return track;
    const problem =
      "the history store was made for another model. Make one for this model, and add the rows to it.";
    throw new MungeError("BAD_ARGUMENT", problem);
  }

  private columnsOf(rows: Data): ReturnType<Reader> {
    try {
      return this.read(rows);
    } catch (thrown) {
      // The error has no row, which would be taken for one of those that are scored.
      const error = locate(thrown, {});
      const problem = MungeError.messageFor(error, { takesOptions: false });
      const advice = error.code === "FUNCTION_FAILED" ? `\n${FUNCTION_ADVICE}` : "";
      throw new MungeError(error.code, `in the history: ${problem}${advice}`, {
        column: error.column,
      });
    }
  }
}

export function isStore(value: unknown): value is Store {
  return typeof value === "object" && value !== null && TRACK in value;
}

/** The store that was given, or one that has the rows which were. */
export function openHistory(given: unknown, needs: Needs, read: Reader): Store {
  if (isStore(given)) return given;
  if (given === undefined) {
    const problem = `it needs history. Pass { history }: the earlier rows, with ${showSome(needs.columns)}, or a historyStore. Where there are none, pass [].`;
    throw new MungeError("BAD_ARGUMENT", problem, { step: needs.step, option: "history" });
  }
  const isRows = typeof given === "object" && given !== null && Symbol.iterator in given;
  checkOption("history", given, isRows, "a table, an array of rows or a historyStore");
  return new Store(needs, read, Number.POSITIVE_INFINITY).add(given as Data);
}

export function trackIn(store: Store, key: string): Track {
  return store[TRACK](key);
}

/** What one row gets from its history. It is `null` if the row has no entity or no time. */
export function recall(
  store: Store,
  asked: Recall & { readonly key: string },
  time: number,
  by: readonly Scalar[],
): Scalar {
  const track = store[TRACK](asked.key);
  const entity = keyOf(by);
  if (entity === undefined || !Number.isFinite(time)) return null;
  return track.recall(asked, track.seriesOf(entity), time);
}

/** A reader that computes each row by itself. */
export function readerByRow(width: number, readRow: (row: object) => readonly Scalar[]): Reader {
  return (rows) => {
    const columns = Array.from({ length: width }, (): Scalar[] => []);
    for (const row of rows as Iterable<object>) {
      for (const [place, value] of readRow(row).entries()) columns[place].push(value);
    }
    return columns;
  };
}
