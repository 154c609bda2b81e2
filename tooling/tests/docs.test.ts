import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { fixture, ROOT, writeFiles } from "#testing";
import { examplesInPage, examplesInSource, SUPPORT } from "../testing/examples.ts";

// Under tooling, where every package resolves.
const OUT = join(ROOT, "tooling/out/docs");
const packages = readdirSync(join(ROOT, "packages"));
const pages = [
  "README.md",
  ...packages.map((name) => `packages/${name}/README.md`),
  ...readdirSync(join(ROOT, "docs"))
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), "utf8");

const exported = {};
for (const name of packages) {
  exported[`@munge/${name}`] = Object.keys(await import(`../../packages/${name}/src/index.ts`));
}
const examples = [
  ...pages.map((page) => [page, examplesInPage(textOf(page))]),
  ...packages.map((name) => [
    `packages/${name}/src`,
    examplesInSource(join(ROOT, "packages", name, "src"), exported),
  ]),
].filter(([, { files, commands }]) => Object.keys(files).length + commands.length > 0);

const folderFor = (name) => join(OUT, name.replace(/\W/g, "-"));
rmSync(OUT, { recursive: true, force: true });
afterAll(() => rmSync(OUT, { recursive: true, force: true }));
writeFiles(OUT, SUPPORT);
for (const [name, { files }] of examples) {
  writeFiles(folderFor(name), files);
  cpSync(fixture("penguins.csv"), join(folderFor(name), "data/penguins.csv"));
}

function succeeds(command, cwd) {
  const bins = [ROOT, join(ROOT, "tooling")].map((folder) => join(folder, "node_modules/.bin"));
  const env = { ...process.env, PATH: [...bins, process.env.PATH].join(":") };
  const { status, stdout, stderr } = spawnSync("sh", ["-ec", command], {
    cwd,
    env,
    encoding: "utf8",
  });
  expect(status, stdout + stderr).toBe(0);
}

test.each(examples)(
  "the examples in %s run, and give what they state",
  (name, { files, commands }) => {
    succeeds(
      [...(files["page.ts"] ? ["tsx page.ts"] : []), ...commands].join("\n"),
      folderFor(name),
    );
  },
);

test("the examples have the right types", () => {
  const config = { extends: join(ROOT, "tsconfig.base.json"), include: ["."] };
  writeFiles(OUT, { "tsconfig.json": JSON.stringify(config) });
  succeeds("tsc -p .", OUT);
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
