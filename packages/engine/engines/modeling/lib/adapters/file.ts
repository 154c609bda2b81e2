import { resolve } from "node:path";
import { type ReadOptions, readTable, type WriteOptions, writeTable } from "@munge/adapters";
import { formatOf, writeAtomically } from "@munge/adapters/internal";
import type { Adapter } from "@munge/engine";
import { checkOption, MungeError } from "@munge/plan";

type Options = { path: string } & ReadOptions & WriteOptions;

function optionsOf(given: string | Options): Options {
  const options = typeof given === "string" ? { path: given } : given;
  checkOption("file", given, typeof options?.path === "string", "a path, or { path } with options");
  return options;
}

export default {
  read(given, { project }) {
    const { path, ...options } = optionsOf(given);
    return readTable(project.input(path), options);
  },

  write(value, given, { project }) {
    const { path, ...options } = optionsOf(given);
    const file = resolve(project.root, path);
    if (!("predictRow" in value)) return writeTable(file, value, options);
    if ((formatOf(path) ?? "json") === "json")
      return writeAtomically(file, [project.serialize(value)]);
    const problem = `a model is saved as JSON, not as "${path}". For the table, write export: { data: … }.`;
    throw new MungeError("BAD_ARGUMENT", problem);
  },
} satisfies Adapter<string | Options>;
