import { symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, writeFiles } from "#testing";
import { director } from "./index.ts";

/** A project whose files were changed in the order given. */
function projectWith(files, options?) {
  const root = folderWith(files);
  Object.keys(files).forEach((file, i) => void utimesSync(join(root, file), 1000 + i, 1000 + i));
  return director(root, options);
}
const edit = (project, files) => writeFiles(project.root, files);

describe("the people project", () => {
  const FILES = {
    "hello.ts": 'export default "Hello world!" as string;',
    "world/hello.ts": 'export const hello = "hello";',
    "world/world.ts": 'import { hello } from "./hello"; export default hello + " world!";',
    "people/jane.json": '["Jane", "Smith"]',
    "people/maryjane/mj.js": 'export default ["Mary", "Jane"].join("-");',
    "people/maryjane/maryjane.mjs": 'import mj from "./mj.js"; export default [mj, "Jones"];',
    "people/jimmy.ts": 'export default ["jimmy", "JOHNSON"].map(capitalize);',
  };
  const PEOPLE = ["people/jimmy", "people/maryjane", "people/jane"];

  test("has resources, newest first, and hides helpers", async () => {
    const project = projectWith(FILES);
    expect(project.find()).toEqual([...PEOPLE, "world", "hello"]);
    expect([await project.resource("hello"), await project.resource("world")]).toEqual([
      "Hello world!",
      "hello world!",
    ]);
    expect(
      ["people/jimmy", "people/jimmyjohns", "world/hello"].map((name) => project.exists(name)),
    ).toEqual([true, false, false]);
    expect(project.filename("people/maryjane")).toBe("people/maryjane/maryjane.mjs");
    await expect(project.resource("world/hello")).toFailWith("UNKNOWN_RESOURCE");
  });

  test.each([
    ["ppl", {}, PEOPLE],
    ["ppl", { method: "partial" }, []],
    ["people", { method: "partial" }, PEOPLE],
    ["people", { method: "exact" }, []],
    ["people/jimmy", { method: "exact" }, ["people/jimmy"]],
    ["jane", { method: "exact", base: "people" }, ["people/jane"]],
    [".*", {}, []],
  ])("finds %s with %j", (pattern, options, names) => {
    expect(projectWith(FILES).find(pattern, options)).toEqual(names);
  });

  test("makes people with a parser and a preprocessor", async () => {
    const project = projectWith(FILES);
    expect(await project.resource("people/jane")).toEqual(["Jane", "Smith"]);
    project.registerParser("people", ({ output }) => output.join(" "));
    project.registerPreprocessor("people", ({ source, sourceEnv }) => {
      sourceEnv.capitalize = (word) => word[0].toUpperCase() + word.slice(1).toLowerCase();
      return source();
    });
    const names = await Promise.all(PEOPLE.map((name) => project.resource(name)));
    expect(names).toEqual(["Jimmy Johnson", "Mary-Jane Jones", "Jane Smith"]);
    expect("capitalize" in globalThis).toBe(false);
  });
});

describe("routes", () => {
  test("match whole segments, and the longest wins", async () => {
    const project = projectWith({ "lib/foo/a.ts": "", "lib/foo/b.ts": "", "lib/foobar.ts": "" });
    for (const route of ["lib", "lib/foo", "lib/foo/b"]) project.registerParser(route, () => route);
    const loaded = await Promise.all(
      ["lib/foo/a", "lib/foo/b", "lib/foobar"].map((name) => project.resource(name)),
    );
    expect(loaded).toEqual(["lib/foo", "lib/foo/b", "lib"]);
  });

  test("tell a parser of the load", async () => {
    const project = projectWith({ "io.ts": "export const read = 1;" }).registerParser(
      "io",
      (context) => context,
    );
    const wanted = {
      exports: { read: 1 },
      resource: "io",
      filename: "io.ts",
      args: [7],
      modified: true,
    };
    expect(await project.resource("io", 7)).toMatchObject(wanted);
    expect((await project.resource("io")).modified).toBe(false);
  });

  test("can serve a resource that has no file", async () => {
    const project = projectWith({}).registerPreprocessor("echo", ({ resource }) => resource);
    expect(await project.resource("echo/this")).toBe("echo/this");
  });
});

describe("changes", () => {
  const FILES = {
    "a/a.ts": 'import { n } from "./n.ts"; export default { sum: n + (await resource("b")) };',
    "a/n.ts": "export const n = 1;",
    "b.ts": "export default 10;",
  };

  test("a resource runs afresh on each load, unless its route asks for caching", async () => {
    const project = projectWith(FILES);
    expect(await project.resource("a")).not.toBe(await project.resource("a"));
    project.registerParser("a", ({ output }) => output, { cache: true });
    expect(await project.resource("a")).toBe(await project.resource("a"));
  });

  test.each([
    ["itself", { "a/a.ts": "export default { sum: 0 };" }, 0],
    ["its helper", { "a/n.ts": "export const n = 2;" }, 12],
    ["a dependency", { "b.ts": "export default 20;" }, 21],
  ])("a cached resource sees an edit to %s", async (_, files, sum) => {
    const project = projectWith(FILES).registerParser("a", ({ output }) => output, { cache: true });
    await project.resource("a");
    expect(project.info("a")).toMatchObject({
      modified: false,
      dependencies: ["b"],
      helpers: ["a/n.ts"],
    });
    edit(project, files);
    await project.resource("b");
    expect(project.info("a").modified).toBe(true);
    expect(await project.resource("a")).toEqual({ sum });
  });

  test("the previous body and the stack are kept", async () => {
    const project = projectWith(FILES);
    await project.resource("a");
    edit(project, { "b.ts": "export default 5;" });
    await project.resource("b");
    expect(project.info("b")).toMatchObject({
      body: "export default 5;",
      previousBody: FILES["b.ts"],
    });
    expect([project.stack({ all: true }), project.stack()]).toEqual([["a", "b"], []]);
  });
});

describe("a resource", () => {
  test("imports built-in, installed and provided packages, and knows its own place", async () => {
    const project = projectWith(
      {
        "node_modules/seven/package.json":
          '{ "type": "module", "exports": { "import": "./i.js" } }',
        "node_modules/seven/i.js": "export default 7;",
        ".hidden/x.ts": "",
        "types.d.ts": "",
        "a.ts": `import seven from "seven"; import * as path from "node:path"; import { eight } from "host";
          export default [seven, eight, path.basename(import.meta.filename), (await import("seven")).default];`,
      },
      { modules: { host: async () => ({ eight: 8 }) } },
    );
    expect(await project.resource("a")).toEqual([7, 8, "a.ts", 7]);
    expect(project.find()).toEqual(["a"]);
  });

  test("keeps the source of its functions as written", async () => {
    const project = projectWith({
      "f.ts": 'import { sep } from "node:path"; export default (x: string) => x + sep;',
    });
    expect(String(await project.resource("f"))).toBe("(x) => x + sep");
  });

  test("comes from the first root that has it", async () => {
    const mounts = [folderWith({ "a.ts": "export default 1;", "b.ts": "export default 1;" })];
    const project = projectWith({ "a.ts": "export default 2;" }, { mounts });
    expect([await project.resource("a"), await project.resource("b")]).toEqual([2, 1]);
  });
});

describe("failures", () => {
  test.each([
    [{ "a.ts": "type T = 1;\n\nthrow new Error('no luck');" }, "a.ts:3: no luck"],
    [{ "a.ts": "\nconst x = ;" }, "a.ts:2: Unexpected"],
    [{ "a.ts": "export default {\n" }, "a.ts:2: "],
    [{ "a.json": '{\n"x": }' }, "a.json:2: "],
    [
      { "a.ts": 'import "./my h%20é.ts";', "my h%20é.ts": "\n\n\nnull.x;" },
      "my h%20é.ts:4: Cannot read",
    ],
    [{ "a.ts": 'type T = 1;\n\n\nimport "absent";' }, 'a.ts:4: cannot find "absent"'],
    [
      { "a.ts": 'import { nope } from "node:path"; nope();' },
      'a.ts: "node:path" has no export "nope"',
    ],
  ])("point at the user's file and line (%#)", async (files, words) => {
    await expect(projectWith(files).resource("a")).toFailWith("RESOURCE_FAILED", words);
  });

  test("of a function that is called later can be located too", async () => {
    const project = projectWith({ "f.ts": "export default async () => {\n  null.x;\n};" });
    const thrown = await (await project.resource("f"))().catch((error) => error);
    expect(project.locate(thrown)).toEqual({ file: "f.ts", line: 2 });
  });

  test("include a cycle, with its chain", async () => {
    const project = projectWith({ "a.ts": 'await resource("b");', "b.ts": 'await resource("a");' });
    await expect(project.resource("a")).toFailWith("RESOURCE_CYCLE", "a → b → a");
  });

  test("include a name that reaches outside the root", async () => {
    const outer = folderWith({ "secret.ts": "", "inner/a.ts": "" });
    symlinkSync(join(outer, "secret.ts"), join(outer, "inner/link.ts"));
    const project = director(join(outer, "inner"));
    for (const name of [
      "../secret",
      "a/../../secret",
      "..\\secret",
      join(outer, "secret"),
      "link",
    ]) {
      await expect(project.resource(name)).toFailWith("OUTSIDE_ROOT");
    }
    expect(project.find()).toEqual(["a"]);
  });

  test("include two files for one name", async () => {
    await expect(projectWith({ "a.ts": "", "a/a.js": "" }).resource("a")).toFailWith(
      "AMBIGUOUS_RESOURCE",
      "a/a.js",
    );
  });
});
