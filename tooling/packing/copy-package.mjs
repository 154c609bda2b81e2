import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isOurs, ROOT } from "./workspace.mjs";

/** Copies what a built package ships. `rangeOf` says how it is to depend on another of ours. */
export function copyPackage({ folder, manifest }, target, rangeOf) {
  for (const name of [...manifest.files, "README.md"]) {
    cpSync(join(folder, name), join(target, name), { recursive: true });
  }
  cpSync(join(ROOT, "LICENSE"), join(target, "LICENSE"));
  const { scripts: _scripts, devDependencies: _tools, ...shipped } = structuredClone(manifest);
  for (const name of Object.keys(shipped.dependencies ?? {}).filter(isOurs)) {
    shipped.dependencies[name] = rangeOf(name);
  }
  writeFileSync(join(target, "package.json"), `${JSON.stringify(shipped, null, 2)}\n`);
}
