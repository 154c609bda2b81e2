import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

export interface ProjectFlags {
  readonly project?: string;
}

/** The folder that was named, or else the nearest one that has `models/`. */
export function projectFolder({ project }: ProjectFlags): string {
  if (project !== undefined) return project;
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    if (existsSync(join(folder, "models"))) return folder;
    const isTop =
      folder === dirname(folder) ||
      ["package.json", ".git"].some((mark) => existsSync(join(folder, mark)));
    if (isTop) return process.cwd();
  }
}
