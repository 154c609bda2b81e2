// Which column each of a model's inputs is: a raw one, or one that earlier steps make.
import { Column, counted, quote, Role, Source, showSome, suggest } from "@munge/base/internal";
import type { Pipeline } from "@munge/munge";
import { type Field, MungeError } from "@munge/plan";
import { type ImportOptions, optionError } from "./options.ts";
import type { Input } from "./python-model.ts";
import { insist } from "./refusals.ts";

/** The field of each input, in order. */
export function fieldsOf(
  inputs: readonly Input[],
  options: ImportOptions,
  earlier: Pipeline | undefined,
): Field[] {
  const { features } = options;
  if (features && features.length !== inputs.length) {
    const problem = `the model reads ${counted(inputs.length, "column")}, and "features" names ${features.length}.`;
    throw optionError("features", problem);
  }
  const names = inputs.map(({ name }, i) => features?.[i] ?? name);
  const fields = earlier ? mungedFields(names, earlier) : rawFields(inputs, names, options);
  insist(
    new Set(fields.map(({ name }) => name)).size === fields.length,
    "two columns share a name",
  );
  return fields;
}

/** The rows to check on, if there are any, have the names as Python had them, and show the booleans. */
function rawFields(
  inputs: readonly Input[],
  names: readonly (string | undefined)[],
  { check }: ImportOptions,
): Field[] {
  const source = check === undefined ? undefined : Source.open(check);
  const find = finderOf(source?.names ?? []);
  return inputs.map(({ type }, i) => {
    const written = names[i] ?? `x${i}`;
    const name = find(written) ?? written;
    const isBoolean =
      type === "number" &&
      source?.has(name) &&
      Column.infer(source.read(name), name).type === "boolean";
    return { name, type: isBoolean ? "boolean" : type === "other" ? "string" : type };
  });
}

function mungedFields(names: readonly (string | undefined)[], { plan, roles }: Pipeline): Field[] {
  const withRole = Role.columns(roles);
  const features = plan.output.filter(({ name }) => !withRole.has(name));
  const featureNames = features.map(({ name }) => name);
  if (names.includes(undefined)) {
    if (names.length === features.length) return features;
    throw optionError(
      "features",
      `the model reads ${counted(names.length, "column")} by position, and the steps give ${features.length}: ${showSome(featureNames)}. Name those that it was trained on, in order, in { features }.`,
    );
  }
  const fields = new Map(plan.output.map((field) => [field.name, field]));
  const find = finderOf([...fields.keys()]);
  return (names as string[]).map((name) => {
    const found = find(name);
    if (found !== undefined) return fields.get(found) as Field;
    const problem = `the model reads ${quote(name)}, which the steps do not give. ${suggest(name, featureNames)}`;
    throw new MungeError("UNKNOWN_COLUMN", problem, { column: name });
  });
}

/** Finds a name among columns. LightGBM writes each space of a name as an underscore. */
function finderOf(columns: readonly string[]): (name: string) => string | undefined {
  const written = columns.map((column) => [column.replaceAll(" ", "_"), column] as const);
  const byName = new Map([...written, ...columns.map((column) => [column, column] as const)]);
  return (name) => byName.get(name);
}
