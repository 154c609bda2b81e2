// The pages of the docs whose examples need Python. tooling/tests/docs.test.ts runs the others.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ROOT, writeFiles } from "#testing";
import { examplesInPage, SUPPORT } from "../testing/examples.ts";
import { BINS, copyData, expectCommands, run } from "../testing/pages.ts";
import { modelTools } from "./model-tools.mjs";

// Under tooling, where every package resolves.
const OUT = join(ROOT, "tooling/out/python-docs");

const pages = readdirSync(join(ROOT, "docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => [name, examplesInPage(readFileSync(join(ROOT, "docs", name), "utf8"))])
  .filter(([, { needsPython }]) => needsPython);

test("some pages need Python", () => {
  expect(pages).not.toEqual([]);
});

test.each(pages)("the examples in %s run, and give what they state", async (name, page) => {
  modelTools();
  const folder = join(OUT, name.replace(/\W/g, "-"));
  onTestFinished(() => rmSync(OUT, { recursive: true, force: true }));
  writeFiles(OUT, SUPPORT);
  writeFiles(folder, page.files);
  copyData(folder);
  await expectCommands(page.commands, folder, { bins: [...BINS, join(ROOT, ".venv/bin")] });
  if (page.files["page.ts"]) run("tsx page.ts", folder);
});
