import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The links in a built site that name a heading which is not there. VitePress checks only pages. */
export function deadAnchors(folder) {
  const pages = new Map(
    readdirSync(folder, { recursive: true })
      .filter((file) => file.endsWith(".html"))
      .map((file) => [`/${file.replaceAll("\\", "/")}`, readFileSync(join(folder, file), "utf8")]),
  );
  return [...pages].flatMap(([page, html]) =>
    [...html.matchAll(/<a [^>]*?href="(?!\w+:)([^"#]*#[^"]+)"/g)].flatMap(([, link]) => {
      const { pathname, hash } = new URL(link, `file://${page}`);
      const target = pages.get(pathname.replace(/\/$/, "/index.html"));
      return target?.includes(` id="${decodeURIComponent(hash.slice(1))}"`)
        ? []
        : `${page}: ${link}`;
    }),
  );
}
