import type { Adapter } from "@munge/engine";
import { checkOption, type Data, MungeError } from "@munge/plan";

export default {
  read(source, { project }) {
    if (typeof source !== "string") return source;
    if (project.memory.has(source)) return project.memory.get(source);
    throw new MungeError("IMPORT_FAILED", `the project's memory has no "${source}".`);
  },

  write(value, name, { project }) {
    checkOption("memory", name, typeof name === "string", "a name");
    project.memory.set(name as string, value);
  },
} satisfies Adapter<string | Data>;
