import { resolve } from "node:path";
import type { Storage } from "@munge/adapters";
import { isContainer } from "@munge/tundra/internal";
import type { Adapter, AdapterContext } from "./conventions.ts";
import type { Project } from "./project.ts";

/** A storage as a project's adapter. `settle` completes the options, such as a path within the project. */
export function adapterFor<Given, Options>(
  storage: Storage<Options>,
  settle: (given: Given, context: AdapterContext, reads: boolean) => Options = (given) =>
    given as unknown as Options,
): Adapter<Given> {
  return {
    read: (given, context) => storage.readTable(settle(given, context, true), context.signal),
    write(value, given, context) {
      const options = settle(given, context, false);
      return isContainer(value)
        ? storage.writeText(context.project.serialize(value), options, context.signal)
        : storage.writeTable(value, options, context.signal);
    },
  };
}

/** DuckDB's database, and a table that is a file, are found from the project's root. */
export function withinProject<Options extends { url?: string; table?: string }>(
  options: Options,
  { root }: Project,
): Options {
  const { url, table } = options;
  return {
    ...options,
    ...(url && !url.includes(":") && { url: resolve(root, url) }),
    ...(table && /\.(?:parquet|csv)$/i.test(table) && { table: resolve(root, table) }),
  };
}
