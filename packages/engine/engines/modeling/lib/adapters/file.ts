import { resolve } from "node:path";
import { file } from "@munge/adapters/internal";
import { adapterFor } from "@munge/engine/internal";
import { checkOption } from "@munge/plan";

export default adapterFor(file, (given: string | { path: string }, { project, warn }, reads) => {
  const options = typeof given === "string" ? { path: given } : given;
  checkOption("file", given, typeof options?.path === "string", "a path, or { path } with options");
  return reads
    ? { onWarning: warn, ...options, path: project.input(options.path) }
    : { ...options, path: resolve(project.root, options.path) };
});
