// The packages of this repository, as their manifests describe them.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const manifestIn = (folder) =>
  JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

export const PACKAGES = readdirSync(join(ROOT, "packages")).map((name) => {
  const folder = join(ROOT, "packages", name);
  return { name, folder, manifest: manifestIn(folder) };
});

export const isOurs = (dependency) => dependency.startsWith("@munge/");

/** What users may import. `path` is the specifier without its scope, such as `tundra/fs`. */
export const ENTRIES = PACKAGES.flatMap(({ name, folder, manifest }) =>
  Object.entries(manifest.exports)
    .filter(([subpath]) => subpath !== "./internal")
    .map(([subpath, { types }]) => {
      const path = name + subpath.slice(1);
      return { name, path, specifier: `@munge/${path}`, types: join(folder, types) };
    }),
);
