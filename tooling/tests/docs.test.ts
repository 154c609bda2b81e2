import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { ROOT, writeFiles } from "#testing";
import { ENTRIES } from "../packing/workspace.mjs";
import { command } from "../testing/command.ts";
import {
  examplesInComments,
  examplesInPage,
  examplesInSource,
  SUPPORT,
} from "../testing/examples.ts";
import { copyData, expectCommands, run } from "../testing/pages.ts";

// Under tooling, where every package resolves.
const OUT = join(ROOT, "tooling/out/docs");
const TEMPLATE = "packages/cli/template";
/** These start as a new user does: at the root of a clone, with no `munge` on the path. */
const FROM_A_CLONE = ["README.md", "docs/start.md"];

function pagesUnder(folder) {
  return readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    if (/^(?:\..*|node_modules|dist|out|fixtures|CHANGELOG\.md)$/.test(entry.name)) return [];
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return pagesUnder(path);
    return path.endsWith(".md") ? path : [];
  });
}

const packages = readdirSync(join(ROOT, "packages"));
const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...["docs", "packages", "tooling"].flatMap(pagesUnder),
];
const textOf = (page) => readFileSync(join(ROOT, page), "utf8");

const exported = {};
for (const { name, specifier } of ENTRIES.filter(({ name, path }) => name === path)) {
  if (name !== "cli")
    exported[specifier] = Object.keys(await import(`../../packages/${name}/src/index.ts`));
}
const examples = [
  ...pages.map((page) => [page, examplesInPage(textOf(page))]),
  ...packages.map((name) => [
    `packages/${name}`,
    examplesInSource(join(ROOT, "packages", name), exported),
  ]),
].filter(([, { files, commands }]) => Object.keys(files).length + commands.length > 0);

const folderFor = (name) => join(OUT, name.replace(/\W/g, "-"));
rmSync(OUT, { recursive: true, force: true });
afterAll(() => rmSync(OUT, { recursive: true, force: true }));
writeFiles(OUT, SUPPORT);
for (const [name, { files }] of examples) {
  writeFiles(folderFor(name), files);
  copyData(folderFor(name));
}

// The pages that need Python are run with the engines, by python-docs.test.ts.
test.each(examples.filter(([, { needsPython }]) => !needsPython))(
  "the examples in %s run, and give what they state",
  async (name, { files, commands }) => {
    if (files["page.ts"]) run("tsx page.ts", folderFor(name));

    const home = mkdtempSync(join(tmpdir(), "munge-docs-"));
    onTestFinished(() => rmSync(home, { recursive: true, force: true }));
    if (dirname(name) === TEMPLATE) cpSync(join(ROOT, TEMPLATE), home, { recursive: true });
    else copyData(home);

    if (FROM_A_CLONE.includes(name)) await expectCommands(commands, ROOT, { bins: [], home });
    else await expectCommands(commands, home, { home });
  },
);

test("the examples have the right types", () => {
  const config = { extends: join(ROOT, "tsconfig.base.json"), include: ["."] };
  writeFiles(OUT, { "tsconfig.json": JSON.stringify(config) });
  run("tsc -p .", OUT);
});

test.each([
  "/** @example f(1); */",
  "/**\n * @example\n * f(1);\n */",
  "/**\n * @example\n * ```js\n * f(1);\n * ```\n */",
  "/**\n * @example\n * ```ts\n * f(1);\n * ```\n * f(2);\n */",
])("an example that is not one fenced ts block is refused: %j", (comment) => {
  expect(() => examplesInComments(comment, "f.ts")).toThrow("An @example in f.ts would not be run");
});

test("the links between pages lead somewhere", () => {
  const links = pages.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, to]) =>
      join(dirname(page), to),
    ),
  );
  expect(links).not.toEqual([]);
  expect(links.filter((link) => !existsSync(join(ROOT, link)))).toEqual([]);
});

const errorCodes = ["base/src/errors", "stagerunner/src", "director/src"].flatMap((folder) =>
  /type \w*ErrorCode =([^;]*)/.exec(textOf(`packages/${folder}/error.ts`))[1].match(/\w+/g),
);
const standardBits = exported["@munge/mungebits-stdlib"].filter(
  (name) => !exported["@munge/mungebit"].includes(name),
);
const commandNames = command(ROOT, "--help").stdout.match(/(?<=^ {2})(?!help|munge)[a-z]+/gm);

test.each([
  ["docs/limits.md", "error code", errorCodes],
  ["docs/bits.md", "standard bit", standardBits],
  ["docs/projects.md", "command", commandNames.map((name) => `munge ${name}`)],
])("%s has every %s", (page, _, names) => {
  expect(names).not.toEqual([]);
  expect(names.filter((name) => !new RegExp(`\`${name}\\b`).test(textOf(page)))).toEqual([]);
});
