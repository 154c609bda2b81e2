import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { loadModel } from "@munge/tundra/fs";
import { describe, expect, test } from "vitest";
import { folderWith, rowsOf } from "#testing";
import { openProject } from "../index.ts";

const line = rowsOf({ x: [1, 2, 3], y: [2.5, 4.5, 6.5] });
const PREDICT = "predict: (data, k) => data.array('x').map((x) => k * x)";
const CLOSURE = "data: { Rate: newVariable('z', (row) => row.x * rate) }";

/** A project whose classifier notes that it has trained. */
async function projectWith({ steps = "", fields = PREDICT, exports = "'out/m.json'", rest = "" }) {
  const source = `const rate = [3][0];
    export default {
      import: { memory: "line" }, ${steps && `${steps},`}
      model: [{ train(_, { onProgress }) { onProgress({ done: 7, total: 7 }); return 2; }, ${fields} }, { target: "y" }],
      ${rest} export: ${exports},
    };`;
  const root = folderWith({
    "models/m.ts": source,
    "taken/file": "",
    "lib/adapters/down.ts": "export function write() { throw new Error('the server is down'); }",
  });
  const project = await openProject(root, { memory: { line } });
  const seen = { trained: false, warnings: [] };
  const run = (options = {}) =>
    project.run("m", {
      ...options,
      onWarning: (message) => seen.warnings.push(message),
      onProgress(event) {
        if (JSON.stringify(event).includes("7 of 7")) seen.trained = true;
      },
    });
  return { root, run, seen };
}

describe("before the classifier trains, a run finds", () => {
  test.each([
    ["a step with a closure", { steps: CLOSURE }, "NOT_SAVEABLE", 'Step "Rate"'],
    ["a predict function with one", { fields: "predict: () => [rate]" }, "NOT_SAVEABLE", '"rate"'],
    [
      "an async serializer",
      { fields: `${PREDICT}, serializer: { write: (k) => k, read: async (k) => k }` },
      "NOT_SAVEABLE",
      "read function cannot be async",
    ],
    ["an async predict", { fields: "predict: async () => []" }, "BAD_RESULT", "cannot be async"],
    ["a path that is a folder", { exports: "'taken'" }, "FILE_ACCESS", "it is a folder"],
    ["a path below a file", { exports: "'taken/file/a/m.json'" }, "FILE_ACCESS", "not a folder"],
    [
      "a bad path for the report",
      { rest: "evaluate: { report: 'taken/file/r.html' }," },
      "FILE_ACCESS",
      "r.html",
    ],
    [
      "an unknown column to slice by",
      { rest: "evaluate: { report: 'r.html', slices: ['x', 'xx'] }," },
      "UNKNOWN_COLUMN",
      'no column "xx" for "slices"',
    ],
    [
      "slices with no report",
      { rest: "evaluate: { slices: 'x' }," },
      "BAD_ARGUMENT",
      'without "report"',
    ],
    ["a table's name for a model", { exports: "'m.csv'" }, "BAD_ARGUMENT", "saved as JSON"],
    [
      "a bad path for the data",
      { exports: "{ data: 'taken/file/a.csv' }" },
      "FILE_ACCESS",
      "a.csv",
    ],
  ])("%s", async (_, definition, code, words) => {
    const { run, seen } = await projectWith(definition);
    await expect(run()).toFailWith(code, words);
    expect(seen.trained).toBe(false);
  });
});

test.each([
  ["goes to memory", { steps: CLOSURE, exports: "{ memory: 'm' }" }, {}],
  ["is not exported in this run", { steps: CLOSURE }, { to: "model" }],
  [
    "has its place made ready by a later stage",
    {
      exports: "'taken/file/m.json'",
      rest: "clear() { process.getBuiltinModule('node:fs').rmSync(globalThis.inTheWay); },",
    },
    {},
  ],
])("a model that %s trains", async (_, definition, options) => {
  const { root, run, seen } = await projectWith(definition);
  globalThis.inTheWay = join(root, "taken/file");
  expect((await run(options)).model.predictRow({ x: 4 })).toBe(8);
  expect(seen).toEqual({ trained: true, warnings: [] });
  expect(readdirSync(root)).not.toContain("out");
});

test("a model whose export fails is kept, and a warning says where", async () => {
  const { root, run, seen } = await projectWith({ exports: "[{ down: {} }, 'out/m.json']" });
  await expect(run({ cacheSize: 0 })).toFailWith("FUNCTION_FAILED", "the server is down");
  expect(seen.warnings).toEqual([expect.stringContaining('".munge/rescued/m.json"')]);
  const kept = await loadModel(join(root, ".munge/rescued/m.json"), { trustCode: true });
  expect(kept.predictRow({ x: 4 })).toBe(8);
});

test("a model that fails its audit is not kept", async () => {
  const fields = "predict: (data) => data.array('x').map(() => data.numRows())";
  const { root, run } = await projectWith({ fields });
  await expect(run()).toFailWith("SKEW");
  expect(existsSync(join(root, ".munge/rescued"))).toBe(false);
});

test("a forest that will be too large for its export is refused after its first trees", async () => {
  const many = Array.from({ length: 5000 }, (_, i) => ({
    a: Math.sin(i),
    b: Math.cos(Math.SQRT2 * i),
    y: Math.sin(i * i),
  }));
  const source = `export default {
    import: { memory: "many" },
    model: ["randomForest", { target: "y", trees: 100000 }],
    export: "out/m.json",
  };`;
  const project = await openProject(folderWith({ "models/m.ts": source }), { memory: { many } });
  await expect(project.run("m")).toFailWith("LIMIT_EXCEEDED", "too large to save", '"minWeight"');
});
