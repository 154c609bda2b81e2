import { cpSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, extname, join, posix } from "node:path";
import { PACKAGES, ROOT } from "../packing/workspace.mjs";
import { examples, manual, PAGES, placeOf, read } from "./layout.mjs";

// Code comes first, so that what looks like a link inside it is passed over.
const CODE_OR_LINK = /^```.*?^```$|`[^`\n]*`|\]\((?!\w+:|#)([^)#\s]+)(#[^)\s]*)?\)/gms;

/**
 * Copies the repository's Markdown among the pages, with all that it links to. Its links are written
 * for the repository, so each is pointed at its target's place on the site.
 */
export function writePages() {
  const readmes = PACKAGES.map(({ name }) => `packages/${name}/README.md`);
  const paths = new Set(["README.md", ...manual, ...examples, ...readmes]);
  for (const path of paths) {
    const file = join(PAGES, placeOf(path));
    mkdirSync(dirname(file), { recursive: true });
    if (!file.endsWith(".md")) cpSync(join(ROOT, path), file);
    else if (!path.endsWith(".md")) writeFileSync(file, listing(path));
    else {
      const reference =
        readmes.includes(path) && existsSync(file) ? readFileSync(file, "utf8") : "";
      writeFileSync(file, relinked(path, paths) + reference.replace(/^# .*/, ""));
    }
  }
}

function relinked(path, paths) {
  return read(path).replace(CODE_OR_LINK, (whole, to, heading = "") => {
    if (to === undefined) return whole;
    let target = posix.join(posix.dirname(path), to);
    if (statSync(join(ROOT, target), { throwIfNoEntry: false })?.isDirectory()) {
      target = posix.join(target, "README.md");
    }
    if (!existsSync(join(ROOT, target)))
      throw new Error(`${path} links to ${target}: no such file.`);
    paths.add(target);
    return `](./${posix.relative(posix.dirname(placeOf(path)), placeOf(target))}${heading})`;
  });
}

function listing(path) {
  const code = `~~~~${extname(path).slice(1)}\n${read(path)}~~~~`;
  return `---\nsearch: false\n---\n\n# ${posix.basename(path)}\n\n\`${path}\`\n\n${code}\n`;
}
