// What the site is made from, and where it goes.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const SITE = fileURLToPath(new URL(".", import.meta.url));
export const ROOT = join(SITE, "../..");
/** The Markdown that VitePress reads. */
export const PAGES = join(SITE, "out/pages");
export const HTML = join(SITE, "out/html");

export const read = (path) => readFileSync(join(ROOT, path), "utf8");

export const manual = readdirSync(join(ROOT, "docs"))
  .filter((file) => file.endsWith(".md"))
  .map((file) => `docs/${file}`);

export const examples = readdirSync(join(ROOT, "docs/examples")).map(
  (name) => `docs/examples/${name}/README.md`,
);

export const packages = readdirSync(join(ROOT, "packages"));

/** Each subpath of each package, such as `tundra/fs`, with its source. */
export const subpaths = packages.flatMap((name) =>
  Object.keys(JSON.parse(read(`packages/${name}/package.json`)).exports)
    .filter((subpath) => subpath !== "./package.json")
    .map((subpath) => ({
      name: name + subpath.slice(1),
      source: join(ROOT, "packages", name, "src", `${subpath === "." ? "index" : subpath}.ts`),
    })),
);

export const publicSubpaths = subpaths.filter(({ name }) => !name.endsWith("/internal"));

/** Where a file of the repository is among the pages. A package's README heads its reference. */
export function placeOf(path) {
  const place = path
    .replace(/^packages\/([^/]+)\/README\.md$/, "reference/$1.md")
    .replace(/^docs\//, "")
    .replace(/README\.md$/, "index.md");
  return /\.(md|svg|png)$/.test(place) ? place : `source/${path.replaceAll(".", "-")}.md`;
}
