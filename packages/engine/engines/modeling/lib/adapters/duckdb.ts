import { type DatabaseOptions, duckdb } from "@munge/adapters";
import { adapterFor, withinProject } from "@munge/engine/internal";

export default adapterFor(duckdb, (options: DatabaseOptions, { project }) =>
  withinProject(options, project),
);
