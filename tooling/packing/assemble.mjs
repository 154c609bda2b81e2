// npm cannot install one package of a workspace from git, so the root package carries them all.
// They lie unchanged in dist/node_modules, where each finds its own files and one copy of the others.
// The root's exports only point there, and leave out the internal subpaths.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { copyPackage } from "./copy-package.mjs";
import { ENTRIES, manifestIn, PACKAGES, ROOT } from "./workspace.mjs";

/** Fills the root's `dist` from the built packages. */
export function assemble() {
  const dist = join(ROOT, "dist");
  const { version } = manifestIn(ROOT);
  rmSync(dist, { recursive: true, force: true });
  for (const each of PACKAGES) {
    copyPackage(each, join(dist, "node_modules", each.manifest.name), () => version);
  }
  for (const { path, specifier } of ENTRIES) {
    mkdirSync(dirname(join(dist, path)), { recursive: true });
    for (const extension of [".js", ".d.ts"]) {
      writeFileSync(join(dist, path + extension), `export * from "${specifier}";\n`);
    }
  }
}
