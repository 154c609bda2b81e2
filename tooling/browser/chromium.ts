import { execSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";

/** A page in the machine's Chromium, and the errors that it has met. */
export async function newPage(width = 1100) {
  const executablePath =
    process.env.CHROMIUM ??
    execSync("command -v chromium || command -v chromium-browser", { encoding: "utf8" }).trim();
  const browser = await chromium.launch({
    executablePath,
    args: ["--disable-background-networking", "--disable-quic"],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("dialog", (dialog) => errors.push(dialog.message()) && dialog.dismiss());
  return { page, errors };
}

/** Serves these files on loopback, and gives the address. */
export async function serveFiles(files, headers = {}) {
  const server = createServer(({ url }, response) => {
    const type = url.endsWith("js") ? "text/javascript" : "text/html";
    response
      .writeHead(url in files ? 200 : 404, { "content-type": `${type}; charset=utf-8`, ...headers })
      .end(files[url]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}
