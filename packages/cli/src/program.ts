// Only what `--help` needs is imported here. Each command loads its own code when it is run.
import { readFileSync } from "node:fs";
import { Command, InvalidArgumentError, Option } from "commander";

type Action = (...args: never[]) => Promise<number | undefined>;

const examples = (...lines: string[]) =>
  `\nExamples:\n${lines.map((line) => `  munge ${line}`).join("\n")}`;

function count(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number.");
}

/** The commands. `finish` gets the exit code of one that ends without an error. */
export function buildProgram(finish: (code: number) => void): Command {
  const { version } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
  const program = new Command("munge")
    .description("Train a model with its data preparation, and score raw rows with it.")
    .version(version)
    .option("--stack", "show the stack trace of an error")
    .showHelpAfterError("Add --help to see how to use it.")
    .configureHelp({ showGlobalOptions: true })
    .exitOverride()
    .addHelpText(
      "after",
      examples("init zoo", "run penguins", "predict out/penguins.json data/penguins.csv"),
    );

  const command = (
    usage: string,
    summary: string,
    load: () => Promise<Action>,
    ...shown: string[]
  ) =>
    program
      .command(usage)
      .description(summary)
      .addHelpText("after", examples(...shown))
      .action(async (...args) => {
        const given = [...args.slice(0, -2), args.at(-1).optsWithGlobals()];
        finish((await (await load())(...(given as never[]))) ?? 0);
      });
  const inProject = (target: Command) =>
    target.option("--project <dir>", "the project's folder, if it is not this one or one above");
  const onModel = (target: Command) =>
    inProject(target).option("--trust-code", "allow a model that holds the source of functions");

  command(
    "init [dir]",
    "make a project that trains on the penguins data",
    async () => (await import("./commands/init.ts")).init,
    "init zoo",
  );

  inProject(
    command(
      "run <model>",
      "run the stages of a model, by its name or part of it",
      async () => (await import("./commands/run.ts")).run,
      "run credit",
      "run credit --to data/impute",
      "run credit --watch",
    ),
  )
    .option("--from <stage>", "train this stage and the later ones again")
    .option("--to <stage>", "stop after this stage")
    .option("--watch", "run again whenever a file that it read changes")
    .option("--fresh", "train everything again, whatever is cached")
    .option("--cache-size <MiB>", "the most that the cache may hold; 0 turns it off", count, 1024)
    .option("--json", "print what each stage did as JSON");

  onModel(
    command(
      "predict <model.json> <data>",
      "score each row of a file",
      async () => (await import("./commands/predict.ts")).predict,
      "predict out/credit.json new.csv",
      "predict out/credit.json new.csv --output scores.jsonl",
    ),
  )
    .option("-o, --output <file>", "write to a file, and not to standard output")
    .addOption(
      new Option("--format <format>", "by default, that of the output file, or csv").choices([
        "csv",
        "tsv",
        "json",
        "jsonl",
      ]),
    )
    .addOption(
      new Option("--type <type>", "what to give instead of a score").choices([
        "class",
        "probabilities",
      ]),
    )
    .addOption(
      new Option("--absent <rule>", "what to do about an absent column").choices([
        "error",
        "missing",
      ]),
    )
    .option("--no-escape-formulas", "do not put ' before text that a spreadsheet would run")
    .option("--json", "the same as --format json");

  onModel(
    command(
      "inspect <model.json>",
      "show a model's input and what each step learned",
      async () => (await import("./commands/inspect.ts")).inspect,
      "inspect out/credit.json",
    ),
  ).option("--json", "print it as JSON");

  onModel(
    command(
      "audit <model.json> <data>",
      "check that a model answers the same every way it runs",
      async () => (await import("./commands/audit.ts")).audit,
      "audit out/credit.json new.csv",
    ),
  )
    .option("--rows <count>", "how many rows to try", count, 2000)
    .option("--json", "print the findings as JSON");

  onModel(
    command(
      "drift <model.json> <data>",
      "compare new data with a model's training data",
      async () => (await import("./commands/drift.ts")).drift,
      "drift out/credit.json march.csv --check",
    ),
  )
    .option(
      "--threshold <index>",
      "the population stability index that counts as drift",
      Number,
      0.2,
    )
    .option("--check", "exit with 1 if any column has drifted")
    .option("--json", "print the comparison as JSON");

  inProject(
    command(
      "test [pattern]",
      "run the tests under test/",
      async () => (await import("./commands/test.ts")).test,
      "test",
      "test mungebits",
    ),
  ).option("--json", "print the results as JSON");

  return program;
}
