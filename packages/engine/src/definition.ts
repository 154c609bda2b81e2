// The shape of a model file.

import type {
  DatabaseOptions,
  HttpOptions,
  ReadOptions,
  S3Options,
  WriteOptions,
} from "@munge/adapters";
import type { Untyped } from "@munge/base/internal";
import type * as classifiers from "@munge/classifiers";
import type { SearchOptions } from "@munge/evaluate";
import type { ImportOptions } from "@munge/importers";
import type { MungeOptions, Step } from "@munge/munge";
import type { Data, RoleOptions } from "@munge/plan";
import type { ScoreOnOptions, TrainOnOptions } from "@munge/sql";
import type { Classifier, TrainArgs } from "@munge/tundra";

/** A table to train on where it is. */
export interface RemoteSource extends TrainOnOptions {
  readonly url?: string;
  readonly table: string;
  /** Trains on the engine. Spark always does. */
  readonly stay: true;
  readonly timeout?: number;
}

/** Where to read from: for each adapter, its options. */
export interface Source {
  readonly file?: string | ({ readonly path: string } & ReadOptions);
  /** A name in the project's memory, or the data itself. */
  readonly memory?: string | Data;
  readonly http?: string | (HttpOptions & ReadOptions);
  readonly s3?: string | (S3Options & ReadOptions);
  readonly duckdb?: DatabaseOptions | (RemoteSource & ReadOptions);
  readonly postgres?: DatabaseOptions | RemoteSource;
  readonly spark?: Omit<RemoteSource, "stay"> & { readonly stay?: true };
  readonly [adapter: string]: unknown;
}

/** Where to write to: for each adapter, its options. */
export interface Destination {
  readonly file?: string | ({ readonly path: string } & WriteOptions);
  /** For a model that stays on an engine: the table there to write each row's score to. */
  readonly scores?: string | ({ readonly table: string } & Partial<Omit<ScoreOnOptions, "into">>);
  /** A name in the project's memory. */
  readonly memory?: string;
  readonly http?: string | (HttpOptions & WriteOptions);
  readonly s3?: string | (S3Options & WriteOptions);
  readonly duckdb?: DatabaseOptions;
  readonly postgres?: DatabaseOptions;
  readonly [adapter: string]: unknown;
}

/** The options of the `evaluate` stage. With `share` it holds out once; with `grid` it searches. */
export interface EvaluateOptions
  extends Partial<Omit<SearchOptions, "args" | "signal" | "onProgress" | "onWarning">> {
  /** The path of an HTML report to write. */
  report?: string;
  /** Raw columns. For each, the report has the held-out metrics by its levels. */
  slices?: string | readonly string[];
}

/** One place or a list of them. A bare string is the path of a file. */
export type Several<T> = string | T | readonly (string | T)[];

/** The standard classifiers, by name. */
type Standard = Omit<typeof classifiers, "defineClassifier">;

/** The arguments of a model that is imported from a file. The project's steps are its `mungeProcedure`. */
export interface ImportArgs
  extends Omit<ImportOptions, "check" | "mungeProcedure" | "onWarning">,
    RoleOptions,
    Pick<MungeOptions, "absent"> {
  /** Rows with Python's own result in a column `prediction`, or the path of a file of them. */
  check?: string | Data;
}

/** The arguments of a classifier or a file: typed for ours and for a file, and open for a project's own. */
export type ArgsOf<Name> = Name extends keyof Standard
  ? Parameters<Standard[Name]["train"]>[1]
  : Name extends `${string}.${"json" | "ubj" | "txt"}`
    ? ImportArgs
    : TrainArgs & Record<string, Untyped>;

/** A model file. Each key names a stage, and they run in order. */
export interface ModelDefinition<Name extends string = string> {
  /** Another model, by its name under `models/`, whose stages this one starts from. */
  readonly extends?: string;
  /** The first source that can be read gives the data. */
  readonly import?: Several<Source>;
  /** The steps. A `null` is left out, and removes the extended model's step of that name. */
  readonly data?: Readonly<Record<string, Step | null>> | readonly (Step | null)[] | null;
  /** A classifier or its name in `lib/classifiers`, or the path of a model from Python, with its arguments. */
  readonly model?:
    | Name
    | Classifier<Untyped, Untyped>
    | readonly [Name | Classifier<Untyped, Untyped>, ArgsOf<NoInfer<Name>>?]
    | null;
  /** Gets the model if there is one, and else the data. `model` and `data` say which. A model is audited first, unless `audit` is false. */
  readonly export?: Several<
    Destination & { model?: Several<Destination>; data?: Several<Destination>; audit?: boolean }
  >;
  /** Validates the model, or searches for its arguments. `true` takes the defaults. */
  readonly evaluate?: EvaluateOptions | true | null;
  /** A stage from `lib/stages`. */
  readonly [stage: string]: unknown;
}

/** Gives a model file its types, and does nothing else. */
export function defineModel<Name extends keyof Standard | (string & {}) = string>(
  definition: ModelDefinition<Name>,
): ModelDefinition<Name> {
  return definition;
}
