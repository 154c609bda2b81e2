import type { ReadOptions } from "@munge/adapters";
import { Batch } from "@munge/adapters/internal";
import { quote, showSome, toTable } from "@munge/base/internal";
import type { Data, Field } from "@munge/plan";
import { Histories } from "@munge/plan/internal";
import type { TundraContainer } from "@munge/tundra";
import { Profile, signatureOf } from "@munge/tundra/internal";
import { warn, withFlagAdvice } from "./failure.ts";

export interface ReadFlags extends Omit<ReadOptions, "types" | "format" | "onWarning"> {
  readonly inputFormat?: ReadOptions["format"];
}

/** A file, or with `-` standard input, in the types that a model was trained on. It reads `others` too. */
export async function* batchesFor(
  model: TundraContainer,
  file: string,
  flags: ReadFlags,
  others: readonly Field[] = [],
): AsyncGenerator<Batch> {
  const { inputs } = signatureOf(model);
  const origin = originOf(file);
  const own = fieldsToRead(model);
  const batches = Batch.read(
    origin,
    [...own, ...others.filter((other) => !own.some(({ name }) => name === other.name))],
    readOptions(flags),
    needsEveryColumn(model),
  );
  let isFirstWithRows = true;
  for await (const batch of batches) {
    if (isFirstWithRows && batch.rows > 0) {
      isFirstWithRows = false;
      const hasAnyInput = inputs.some(({ name }) => batch.columns.has(name));
      if (inputs.length > 0 && !hasAnyInput) warn(noColumns(origin.name, batch.raw.names));
    }
    yield batch;
  }
}

function originOf(file: string) {
  return file === "-"
    ? { name: "standard input", from: process.stdin }
    : { name: file, from: file };
}

/** A field as it is read: a file may write a known level in another way. */
function withLevels(model: TundraContainer, field: Field): Field {
  const { name, type } = field;
  const isCategory =
    (type === "string" || type === "factor") && name !== model.pipeline.roles.idVar;
  return isCategory ? { name, type: "factor", levels: Profile.knownLevels(model, name) } : field;
}

/** The columns to read, each with the type to read it as. */
function fieldsToRead(model: TundraContainer): Field[] {
  const { inputs, id, lenient, scores } = signatureOf(model);
  const { idVar } = model.pipeline.roles;
  // Steps with no classifier give every column back.
  const wanted = scores ? inputs : model.pipeline.schema;
  // A first step that mends values must get them as they are written.
  const fields = wanted.map(
    (field): Field => (lenient ? { name: field.name, type: "string" } : withLevels(model, field)),
  );
  if (idVar === undefined || fields.some(({ name }) => name === idVar)) return fields;
  // An id goes through as it is written, whatever the ids of training were.
  return [{ name: idVar, type: id?.type === "date" ? "date" : "string" }, ...fields];
}

/** Whether columns beyond the inputs may matter: they are given back, or a plain function may read them. */
function needsEveryColumn(model: TundraContainer): boolean {
  if (!signatureOf(model).scores) return true;
  const hasTableStep = model.pipeline.plan.steps.some(({ action }) => action.kind === "table");
  return hasTableStep || model.state().hooks.named("predictPreMunge").length > 0;
}

export function readOptions(flags: ReadFlags): ReadOptions {
  const { inputFormat, encoding, delimiter, decimal, dateFormat, missing, skip, sheet } = flags;
  return {
    format: inputFormat,
    encoding,
    // A tab is hard to type in a shell.
    delimiter: delimiter === "\\t" ? "\t" : delimiter,
    escape: flags.escape,
    decimal,
    dateFormat,
    missing,
    skip,
    header: flags.header,
    orient: flags.orient,
    sheet,
    onWarning: (message) => warn(withFlagAdvice(message)),
  };
}

/** Where absent means missing, a header that was not found would give each row the same score. */
function noColumns(file: string, names: readonly string[]): string {
  const instead = names.length > 0 ? ` It has ${showSome(names)}.` : "";
  return `${quote(file)} has none of the columns that the model reads.${instead} If its header is elsewhere, pass --skip or --sheet; if it has none, --no-header.`;
}

/** A file as one table after another, so that it may be of any size. A bad row is an error. */
export function tablesFor(model: TundraContainer, file: string, flags: ReadFlags) {
  return tablesOf(batchesFor(model, file, flags));
}

/** The same for a file whose rows are their own history. */
export function tablesWithPast(model: TundraContainer, file: string, flags: ReadFlags) {
  return tablesOf(batchesFor(model, file, flags, pastFields(model)));
}

function pastFields(model: TundraContainer): Field[] {
  const inputs = Histories.inputsOf(Histories.nodesOf(model.pipeline.plan));
  return inputs.map((field) => withLevels(model, field));
}

/** The same for a file of history, with the columns that a model reads of that. */
export function pastTables(model: TundraContainer, file: string, flags: ReadFlags) {
  // These two are of the data's own file.
  const options = readOptions({
    ...flags,
    inputFormat: file === "-" ? flags.inputFormat : undefined,
    sheet: undefined,
  });
  return tablesOf(Batch.read(originOf(file), pastFields(model), options, false));
}

async function* tablesOf(batches: AsyncIterable<Batch>): AsyncGenerator<Data> {
  for await (const batch of batches) {
    const [fault] = [...batch.faults].sort(([a], [b]) => a - b);
    if (fault) throw batch.error(...fault);
    // A table with no columns has no rows either.
    yield batch.columns.size > 0
      ? toTable(batch.columns)
      : Array.from({ length: batch.rows }, () => ({}));
  }
}
