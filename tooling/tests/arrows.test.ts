import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { ROOT } from "#testing";

/** What each package may import. Each comes after all of those, so there can be no cycle. */
const ARROWS = {
  base: [],
  accelerator: ["base"],
  plan: ["accelerator", "base"],
  stagerunner: [],
  director: [],
  mungebit: ["base", "plan"],
  munge: ["base", "mungebit", "plan", "stagerunner"],
  "mungebits-stdlib": ["mungebit", "plan"],
  tundra: ["base", "munge", "mungebit", "plan"],
  classifiers: ["accelerator", "base", "plan", "tundra"],
  audit: ["base", "munge", "mungebit", "plan", "tundra"],
  importers: ["base", "munge", "mungebit", "plan", "tundra"],
  evaluate: ["base", "munge", "plan", "tundra"],
  sql: ["base", "munge", "mungebit", "plan", "tundra"],
  adapters: ["accelerator", "base", "plan", "sql"],
  engine: [
    "base",
    "adapters",
    "audit",
    "classifiers",
    "director",
    "evaluate",
    "importers",
    "munge",
    "mungebit",
    "mungebits-stdlib",
    "plan",
    "sql",
    "stagerunner",
    "tundra",
  ],
  cli: ["base", "adapters", "audit", "engine", "evaluate", "importers", "plan", "sql", "tundra"],
};
const IN_BROWSERS = [
  "base",
  "plan",
  "stagerunner",
  "mungebit",
  "munge",
  "mungebits-stdlib",
  "tundra",
  "classifiers",
  "importers",
];

const PACKAGES = readdirSync(join(ROOT, "packages"));

function importsOf(name) {
  const source = join(ROOT, "packages", name, "src");
  return readdirSync(source, { recursive: true })
    .filter((file) => file.endsWith(".ts") && !file.endsWith(".test.ts"))
    .flatMap((file) => {
      const text = readFileSync(join(source, file), "utf8");
      const found = text.matchAll(
        /^(?:import|export)( type)?[\w\s{},*]*from "([^"]+)";|await import\("([^"]+)"\)/gm,
      );
      return [...found].map(([, type, fixed, lazy]) => {
        return { file: join(source, file), from: fixed ?? lazy, typeOnly: type !== undefined };
      });
    });
}

test("the arrows name every package, and point only to earlier ones", () => {
  const order = Object.keys(ARROWS);
  expect(order.toSorted()).toEqual(PACKAGES);
  for (const [i, name] of order.entries()) {
    expect(order.slice(0, i)).toEqual(expect.arrayContaining(ARROWS[name]));
  }
});

test.each(PACKAGES)("%s imports only along its arrows, and only what it declares", (name) => {
  const folder = join(ROOT, "packages", name);
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const ours = declared.filter((other) => other.startsWith("@munge/")).map((o) => o.slice(7));
  expect(ARROWS[name]).toEqual(expect.arrayContaining(ours));
  expect(importsOf(name)).not.toEqual([]);
  for (const { file, from } of importsOf(name)) {
    if (from.startsWith(".")) expect(join(file, "..", from)).toContain(`${folder}/`);
    else if (!from.startsWith("node:"))
      expect(declared).toContain(/^(@[^/]+\/)?[^/]+/.exec(from)[0]);
  }
});

test("the standard bits use only what an outside package can", () => {
  expect(importsOf("mungebits-stdlib").filter(({ from }) => /internal/.test(from))).toEqual([]);
});

test.each(IN_BROWSERS)("%s bundles for a browser", (name) => {
  const { outputFiles } = buildSync({
    entryPoints: [join(ROOT, "packages", name, "dist/index.js")],
    bundle: true,
    format: "esm",
    platform: "browser",
    write: false,
  });
  expect(outputFiles[0].text).not.toMatch(/(?:from |require\(|import\()"node:/);
});

// Rollup checks each import before it drops the unused ones, and classifiers imports this entry.
test("tundra's internal entry reaches nothing of Node, used or not", () => {
  const { metafile } = buildSync({
    entryPoints: [join(ROOT, "packages/tundra/src/internal.ts")],
    bundle: true,
    packages: "external",
    metafile: true,
    write: false,
  });
  const imported = Object.values(metafile.inputs).flatMap(({ imports }) => imports);
  expect(imported).not.toEqual([]);
  expect(imported.filter(({ path }) => path.startsWith("node:"))).toEqual([]);
});
