import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "#testing";

const MOST_NAMES = 80;

/** All that crosses between packages unpromised. Before adding a name, see if its job is in the right package. */
const INTERNALS = {
  accelerator: ["WasmLoop", "inThreads", "runWorker", "wasm"],
  adapters: ["Batch", "file"],
  base: [
    "AnyFunction",
    "Column",
    "Dates",
    "Frame",
    "Keys",
    "Layout",
    "Random",
    "RawColumn",
    "Role",
    "Scalar",
    "Sealed",
    "Source",
    "Typed",
    "Untyped",
    "checkOptionNames",
    "copyDeep",
    "counted",
    "fileFailure",
    "isPlainObject",
    "isTable",
    "locate",
    "mergeOptions",
    "messageOf",
    "nearest",
    "quote",
    "show",
    "showSome",
    "suggest",
    "toTable",
    "unknownColumn",
    "warner",
    "within",
    "writeAtomically",
  ],
  cli: ["main"],
  engine: ["Modeling", "typePaths"],
  munge: ["Pipeline", "Procedure", "trainInMemory", "trainRemotely"],
  mungebit: ["Piece", "Setting", "formOf", "onData"],
  plan: [
    "Edits",
    "Explain",
    "Graph",
    "Histories",
    "MemoryTable",
    "Node",
    "Packed",
    "Plan",
    "Program",
    "RadialKernel",
    "Rounds",
    "Step",
    "Text",
    "UserFunction",
    "columnNode",
    "isExpr",
    "makeNode",
    "safeScale",
    "writeModule",
  ],
  sql: ["connectTo", "historyTable", "storeOn"],
  tundra: [
    "Explanations",
    "FunctionLibrary",
    "Labels",
    "ModelFile",
    "Profile",
    "isContainer",
    "predictByExpression",
    "signatureOf",
  ],
};

const PACKAGES = readdirSync(join(ROOT, "packages"));
const entryOf = (name) => join(ROOT, "packages", name, "src/internal.ts");

/** The names that a file exports. It may hold nothing but lists of them. */
function namesIn(text) {
  const { statements } = ts.createSourceFile("internal.ts", text, ts.ScriptTarget.Latest);
  return statements.flatMap(({ exportClause }) => {
    if (!exportClause || !ts.isNamedExports(exportClause)) throw new Error("not a list of names");
    return exportClause.elements.map(({ name }) => name.text);
  });
}

test("each internal entry gives just the names that are listed here", () => {
  const found = PACKAGES.filter((name) => existsSync(entryOf(name))).map((name) => [
    name,
    namesIn(readFileSync(entryOf(name), "utf8")).sort(),
  ]);
  expect(Object.fromEntries(found)).toEqual(INTERNALS);
});

test(`they are ${MOST_NAMES} at most`, () => {
  expect(Object.values(INTERNALS).flat().length).toBeLessThanOrEqual(MOST_NAMES);
});

test.each(['export * from "./a.ts";', 'export * as a from "./a.ts";', "export const a = 1;"])(
  "an entry cannot hold %s",
  (line) => {
    expect(() => namesIn(line)).toThrow("not a list of names");
  },
);
