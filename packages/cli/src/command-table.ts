// Only what `--help` needs is imported here. Each command loads its own code when it is run.
import type { Option } from "commander";
import {
  ABSENT,
  BACKGROUND,
  flag,
  JSON_OUTPUT,
  listed,
  MODEL,
  numeric,
  PROJECT,
  READING,
  TEXT_FORMATS,
  TYPE,
} from "./flags.ts";

/** Takes the operands and then the flags. It may give an exit code, which is otherwise 0. */
type Action = (...args: never[]) => Promise<number | undefined>;

interface CommandSpec {
  readonly usage: string;
  readonly summary: string;
  readonly examples: readonly string[];
  readonly options: readonly Option[];
  load(): Promise<Action>;
}

export const COMMANDS: readonly CommandSpec[] = [
  {
    usage: "init [dir]",
    summary: "make a project that trains on the penguins data",
    examples: ["init zoo"],
    options: [],
    load: async () => (await import("./commands/init.ts")).init,
  },
  {
    usage: "run <model>",
    summary: "run the stages of a model, by its name or part of it",
    examples: ["run credit", "run credit --to data/impute", "run credit --watch"],
    options: [
      flag("--from <stage>", "train this stage and the later ones again"),
      flag("--to <stage>", "stop after this stage"),
      flag("--watch", "run again whenever a file that it read changes"),
      flag("--fresh", "train everything again, whatever is cached"),
      numeric("--cache-size <MiB>", "the most that the cache may hold; 0 turns it off", 1024),
      JSON_OUTPUT,
      PROJECT,
    ],
    load: async () => (await import("./commands/run.ts")).run,
  },
  {
    usage: "import [file]",
    summary: "make a model of one from XGBoost, LightGBM or scikit-learn",
    examples: [
      "import --script > munge_export.py",
      "import pipeline.json -o model.json",
      "import booster.ubj -o model.json --labels good,bad --check scored.csv",
    ],
    options: [
      flag("-o, --output <model.json>", "the model to write"),
      flag("--script", "print the Python file that saves a scikit-learn pipeline"),
      flag("--check <data>", "prove it on rows that have Python's result in a column prediction"),
      flag("--steps <steps.json>", "the saved steps whose output it was trained on"),
      listed("--labels <list>", "the classes, in Python's order"),
      flag("--positive <label>", "the class whose probability is the score"),
      listed("--features <list>", "the columns, in order, where the file has no names"),
      flag(
        "--categories <json>",
        "for each column, its categories in order: JSON, or a file of it",
      ),
      listed("--booleans <list>", "the columns that hold true and false"),
      numeric(
        "--missing-value <number>",
        "what XGBoost was told is missing; 0 if it trained on a sparse matrix",
        undefined,
        /^-?\d*\.?\d+(?:e[+-]?\d+)?$/i,
      ),
      flag("--iterations <which>", "XGBoost's trees to use, after early stopping").choices([
        "best",
        "all",
      ]),
      flag("--id-var <column>", "the column that identifies a row"),
      JSON_OUTPUT,
      ...MODEL,
      ...READING,
    ],
    load: async () => (await import("./commands/import.ts")).importFile,
  },
  {
    usage: "predict <model.json> <data>",
    summary: "score each row of a file, or with - of standard input",
    examples: [
      "predict out/credit.json new.csv",
      "predict out/credit.json new.parquet -o scores.jsonl --bad-rows bad.csv",
      "predict out/credit.json new.csv --type class --reasons 3",
    ],
    options: [
      flag("-o, --output <file>", "write to a file, and not to standard output"),
      flag("--format <format>", "by default, that of the output file, or csv").choices(
        TEXT_FORMATS,
      ),
      flag("--history <file>", "the earlier rows, for a model that reads history"),
      flag("--bad-rows <file>", "write the rows that cannot be scored there, and go on"),
      flag("--no-escape-formulas", "do not put ' before text that a spreadsheet would run"),
      flag("--timestamps", "write every date in CSV or TSV with its time"),
      TYPE,
      numeric(
        "--reasons <count>",
        "add the columns that moved each score most, up to this many",
        undefined,
        /^[1-9]\d*$/,
      ),
      BACKGROUND,
      ABSENT,
      JSON_OUTPUT,
      ...MODEL,
      ...READING,
    ],
    load: async () => (await import("./commands/predict.ts")).predict,
  },
  {
    usage: "serve <model.json>",
    summary: "answer POST /predict; set MUNGE_TOKEN to require a bearer token",
    examples: [
      "serve out/credit.json --port 8080",
      "serve out/fraud.json --history postgres://db/bank --history-table payments",
    ],
    options: [
      numeric("--port <number>", "0 picks a free one", 8080),
      flag("--host <address>", "where to listen").default("127.0.0.1"),
      numeric("--max-body <KiB>", "the largest request", 1024),
      flag("--history <place>", "the earlier rows: a file, a postgres:// address or a DuckDB file"),
      flag("--history-table <table>", "their table in that database, which is queried by entity"),
      BACKGROUND,
      ABSENT,
      ...MODEL,
    ],
    load: async () => (await import("./commands/serve.ts")).serve,
  },
  {
    usage: "export <model.json>",
    summary: "write a model as a standalone module, or as one SELECT",
    examples: [
      "export out/credit.json --to js",
      "export out/credit.json --to postgres --from loans",
    ],
    options: [
      flag("--to <target>", "what to write")
        .choices(["js", "duckdb", "postgres", "spark"])
        .makeOptionMandatory(),
      flag("--from <table>", "the table that the SELECT reads").default("input"),
      flag("--history <table>", "the table of earlier rows, for a model that reads history"),
      flag(
        "-o, --output <file>",
        "by default SQL goes to standard output (-), and a module beside the model",
      ),
      TYPE,
      flag("--explain", "have the module export explain too"),
      BACKGROUND,
      ...MODEL,
    ],
    load: async () => (await import("./commands/export.ts")).exportModel,
  },
  {
    usage: "inspect <model.json>",
    summary: "show a model's input and what each step learned",
    examples: ["inspect out/credit.json"],
    options: [JSON_OUTPUT, ...MODEL],
    load: async () => (await import("./commands/inspect.ts")).inspect,
  },
  {
    usage: "audit <model.json> <data>",
    summary: "check that a model answers the same every way it runs",
    examples: ["audit out/credit.json new.csv"],
    options: [
      numeric(
        "--rows <count>",
        "how many rows to try; by default 2,000, or fewer past 200 columns",
        undefined,
      ),
      flag("--history <file>", "the earlier rows; by default, the rows that are tried"),
      JSON_OUTPUT,
      ...MODEL,
      ...READING,
    ],
    load: async () => (await import("./commands/audit.ts")).audit,
  },
  {
    usage: "drift <model.json> <data>",
    summary: "compare new data with a model's training data",
    examples: ["drift out/credit.json march.csv --check"],
    options: [
      numeric(
        "--threshold <index>",
        "count only a change whose population stability index passes this, such as 0.2",
        undefined,
        /^\d*\.?\d+$/,
      ),
      flag("--check", "exit with 1 if any column has drifted"),
      JSON_OUTPUT,
      ...MODEL,
      ...READING,
    ],
    load: async () => (await import("./commands/drift.ts")).drift,
  },
  {
    usage: "test [pattern]",
    summary: "run the tests under test/",
    examples: ["test", "test mungebits"],
    options: [JSON_OUTPUT, PROJECT],
    load: async () => (await import("./commands/test.ts")).test,
  },
];
