import { buildSync } from "esbuild";
import { newPage, serveFiles } from "../browser/chromium.ts";

/** Bundles a program from what is installed in a folder, and gives what it prints in Chromium. */
export async function outputInBrowser(folder, contents) {
  const [{ text }] = buildSync({
    stdin: { contents, loader: "ts", resolveDir: folder },
    absWorkingDir: folder,
    bundle: true,
    format: "esm",
    platform: "browser",
    write: false,
  }).outputFiles;
  const { page } = await newPage();
  const address = await serveFiles({ "/": "<title>Munge</title>", "/main.js": text });
  await page.goto(address);
  const [message] = await Promise.all([
    page.waitForEvent("console", { predicate: (each) => each.type() === "log", timeout: 120_000 }),
    page.evaluate('import("/main.js").then(() => {})'),
  ]);
  return JSON.parse(message.text());
}
