import { join } from "node:path";
import { ROOT } from "../packing/workspace.mjs";
import { shell } from "./outside.ts";

/** Throws what publint or arethetypeswrong has against a tarball. */
export async function lint(tarball) {
  const tools = join(ROOT, "tooling");
  await shell(tools, `node_modules/.bin/publint run --strict "${tarball}"`);
  await shell(
    tools,
    `node_modules/.bin/attw --profile esm-only --no-definitely-typed "${tarball}"`,
  );
}
