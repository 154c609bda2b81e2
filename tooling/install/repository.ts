import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../packing/workspace.mjs";
import { shell } from "./outside.ts";

/** A new repository of the checkout's files as they are now, committed or not. Nothing is built. */
export async function copyRepository(folder) {
  const listed = await shell(ROOT, "git ls-files -z --cached --others --exclude-standard");
  for (const file of listed.split("\0").filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, file), join(folder, file));
  }
  const git = "git -c user.name=test -c user.email= -c commit.gpgsign=false";
  await shell(folder, `git init -qb main && git add -A && ${git} commit -qnm Copy`);
  return folder;
}

/** With these set, a build elsewhere takes from the checkout's cache what has the same inputs. */
export async function sharedBuildCache() {
  const git = await shell(ROOT, "git rev-parse --path-format=absolute --git-common-dir");
  return { TURBO_CACHE_DIR: process.env.TURBO_CACHE_DIR ?? join(git.trim(), "../.turbo/cache") };
}
