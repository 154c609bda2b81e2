// Compiles the source with things added to the plan, and expects whatever must follow them to fail.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "#testing";

const PACKAGES = join(ROOT, "packages");

const FILE_NODES = "tundra/src/file/nodes.ts";
const FILE_ACTIONS = "tundra/src/file/actions.ts";
const FILE_PIPELINE = "tundra/src/file/pipeline.ts";
const FILE_SCHEMAS = "tundra/src/file/schemas.ts";
const MODULE_PARAMETERS = "plan/src/row/module/parameters.ts";

/** Each trial puts `added` after `anchor` in one file. Each of `failing` must then report its `name`. */
const TRIALS = [
  {
    what: "a kind of node",
    name: "trialKind",
    file: "plan/src/expression/nodes.ts",
    anchor: /interface \w*Parameters extends .*\{/,
    added: "trialKind: { from: number; to: number };",
    failing: [
      "plan/src/expression/typing.ts",
      "plan/src/evaluator/kernels.ts",
      "plan/src/row/code.ts",
      "sql/src/translation/nodes.ts",
      FILE_NODES,
      MODULE_PARAMETERS,
    ],
  },
  {
    what: "an optional field of a tree's test",
    name: "trialField",
    file: "plan/src/expression/forest.ts",
    anchor: /interface TreeTest \{/,
    added: "readonly trialField?: number;",
    failing: ["plan/src/packing/forest.ts"],
  },
  {
    what: "an optional parameter of a node",
    name: "trialParameter",
    file: "plan/src/expression/nodes.ts",
    anchor: /\bbin: \{/,
    added: "trialParameter?: boolean;",
    failing: [FILE_NODES, MODULE_PARAMETERS],
  },
  {
    what: "an optional parameter that the runtime is handed",
    name: "trialHanded",
    file: "plan/src/expression/nodes.ts",
    anchor: /\bcheck: \{/,
    added: "trialHanded?: boolean;",
    failing: [FILE_NODES, MODULE_PARAMETERS],
  },
  {
    what: "an optional field of a plain function",
    name: "trialOfFunction",
    file: "plan/src/expression/user-function.ts",
    anchor: /interface UserFunction \{/,
    added: "readonly trialOfFunction?: boolean;",
    failing: ["tundra/src/file/calls.ts", MODULE_PARAMETERS],
  },
  {
    what: "an optional field of a step",
    name: "trialOfStep",
    file: "plan/src/steps/step.ts",
    anchor: /interface Step \{/,
    added: "readonly trialOfStep?: boolean;",
    failing: [FILE_PIPELINE],
  },
  {
    what: "an optional field of a plan",
    name: "trialOfPlan",
    file: "plan/src/steps/plan.ts",
    anchor: /interface Plan \{/,
    added: "readonly trialOfPlan?: boolean;",
    failing: [FILE_PIPELINE],
  },
  {
    what: "an optional field of a column",
    name: "trialOfColumn",
    file: "base/src/data/schema.ts",
    anchor: /interface Field \{/,
    added: "readonly trialOfColumn?: boolean;",
    failing: [FILE_SCHEMAS],
  },
  {
    what: "a kind of action",
    name: "trialAction",
    file: "plan/src/steps/step.ts",
    anchor: /type Action =/,
    added: '{ readonly kind: "trialAction" } |',
    failing: [FILE_ACTIONS],
  },
  {
    what: "a row edit",
    name: "trialEdit",
    file: "plan/src/steps/edits.ts",
    anchor: /interface RowEdits<.*\{/,
    added: "readonly trialEdit?: number;",
    failing: [FILE_ACTIONS],
  },
];

const { options } = ts.convertCompilerOptionsFromJson(
  JSON.parse(readFileSync(join(ROOT, "tsconfig.base.json"), "utf8")).compilerOptions,
  ROOT,
);

/** Other packages are compiled from their source, as the tests run it. */
function resolve(specifier, importer) {
  const [, name, entry = "index"] = /^@munge\/([\w-]+)(?:\/(\w+))?$/.exec(specifier) ?? [];
  const target = name ? join(PACKAGES, name, "src", `${entry}.ts`) : specifier;
  return ts.resolveModuleName(target, importer, options, ts.sys);
}

const CHECKED = [...new Set(TRIALS.flatMap(({ failing }) => failing))];

/** Gives a function from a file to the text of its type errors, with these trials made. */
function compile(trials) {
  const host = ts.createCompilerHost(options);
  host.resolveModuleNameLiterals = (literals, importer) =>
    literals.map(({ text }) => resolve(text, importer));
  host.readFile = (path) => {
    let text = ts.sys.readFile(path);
    for (const { file, anchor, added } of trials) {
      if (path !== join(PACKAGES, file)) continue;
      expect(text).toMatch(anchor);
      text = text.replace(anchor, `$& ${added}`);
    }
    return text;
  };
  const roots = CHECKED.map((file) => join(PACKAGES, file));
  const program = ts.createProgram(roots, { ...options, noErrorTruncation: true }, host);
  return (file) => {
    const errors = program.getSemanticDiagnostics(program.getSourceFile(join(PACKAGES, file)));
    return errors
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))
      .join("\n");
  };
}

// A fault inside a table hides what the table lacks, so the new kinds are compiled apart from the rest.
const NEW_KINDS = TRIALS.filter(({ what }) => what.startsWith("a kind of"));
const NEW_FIELDS = TRIALS.filter((trial) => !NEW_KINDS.includes(trial));

test.each([
  ["kind", NEW_KINDS],
  ["field", NEW_FIELDS],
])("a new %s fails to compile until each back end that must know it does", (_, trials) => {
  const errorsIn = compile(trials);
  for (const { what, name, failing } of trials) {
    for (const file of failing) {
      expect(errorsIn(file), `${what}, in ${file}`).toContain(`Property '${name}' is missing`);
    }
  }
});

test("the errors come from the trials: with none, there are none", () => {
  const errorsIn = compile([]);
  expect(CHECKED.map(errorsIn).join("")).toBe("");
});

test("a parameter in the file's table needs its shape, its writer and its reader", () => {
  const parts = { shape: "shape: text.shape", write: "write: () => 0", read: "read: () => 0" };
  const kindLacking = { shape: "matches", write: "parseDate", read: "weightedSum" };
  const trials = Object.entries(kindLacking).flatMap(([lacking, kind]) => {
    const anchor = new RegExp(`\\b${kind}: \\{`);
    const given = Object.keys(parts).flatMap((part) => (part === lacking ? [] : parts[part]));
    return [
      { file: "plan/src/expression/nodes.ts", anchor, added: "trial: number;" },
      { file: FILE_NODES, anchor, added: `trial: { ${given.join(", ")} },` },
    ];
  });
  const errors = compile(trials)(FILE_NODES);
  for (const part of Object.keys(parts)) expect(errors).toContain(`Property '${part}' is missing`);
});
