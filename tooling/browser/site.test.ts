// These need the site that `npm run docs` builds.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { ROOT } from "#testing";
import { newPage } from "./chromium.ts";

const server = spawn(process.execPath, [join(ROOT, "tooling/site/serve.mjs"), "0"]);
afterAll(() => void server.kill());
const [said] = await Promise.race([once(server.stdout, "data"), once(server.stderr, "data")]);
const site = /http:\/\/127\.0\.0\.1:\d+/.exec(said)?.[0];
if (!site) throw new Error(String(said));

/** A page of the site. A request for anything else is stopped, and counts as an error. */
async function open(path, width) {
  const { page, errors } = await newPage(width);
  await page.route(
    (url) => url.origin !== site,
    (route) => errors.push(route.request().url()) && route.abort(),
  );
  page.on("response", (response) => response.status() >= 400 && errors.push(response.url()));
  await page.goto(site + path, { waitUntil: "networkidle" });
  return { page, errors };
}

test.each([
  ["five-minute", "/start.html#a-five-minute-start", "A five-minute start"],
  ["trust", "/model-file.html#plain-functions-and-trust", "Plain functions and trust"],
  ["winsorizer", "/reference/mungebits-stdlib.html#winsorizer", "winsorizer"],
  ["predictRow", "/reference/tundra.html#predictrow", "predictRow()"],
  ["loadModel", "/reference/tundra/fs.html#loadmodel", "loadModel()"],
])("a search for %s leads to %s, with no network", async (words, address, heading) => {
  const { page, errors } = await open("/");
  await page.getByRole("button", { name: "Search" }).click();
  await page.getByRole("searchbox").fill(words);
  await page.locator(`.results li:nth-child(-n+3) a[href="${address}"]`).click();
  await page.waitForURL(site + address);
  const target = page.locator(`.vp-doc [id="${address.split("#")[1]}"]`);
  expect([await target.textContent(), errors]).toEqual([expect.stringContaining(heading), []]);
});

const sidebarOf = (page) =>
  page.locator(".VPSidebar a").evaluateAll((links) => links.map((link) => link.pathname));

test("the sidebar has every page of the manual, and each fits a phone", async () => {
  const { page, errors } = await open("/start.html", 360);
  const paths = await sidebarOf(page);
  const manual = readdirSync(join(ROOT, "docs")).filter((file) => file.endsWith(".md"));
  expect(paths).toEqual(expect.arrayContaining(manual.map((f) => `/${f.slice(0, -3)}.html`)));
  for (const path of ["/", ...paths]) {
    await page.goto(site + path);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBe(360);
  }
  expect(errors).toEqual([]);
});

test("the reference has every package and public subpath, and nothing internal", async () => {
  const paths = await sidebarOf((await open("/reference/")).page);
  const libraries = readdirSync(join(ROOT, "packages")).filter((name) => name !== "cli");
  const names = [...libraries, "tundra/fs", "sql/spark"];
  expect(paths).toEqual(expect.arrayContaining(names.map((name) => `/reference/${name}.html`)));
  expect(paths.join()).not.toContain("internal");
});
