import { Column, Role } from "@munge/base/internal";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MATH_KINDS } from "../expression/nodes.ts";
import { operate, toNode } from "../expression/operands.ts";
import * as p from "../index.ts";
import { columnNode, Edits, Program } from "../internal.ts";
import { compileProgram } from "./compiler.ts";

const TEMPLATE = ["$", "{x}"].join("");
const SCHEMA = [
  { name: "__proto__", type: "number" },
  { name: 'a"b', type: "number" },
  { name: TEMPLATE, type: "string" },
  { name: "constructor", type: "string" },
  { name: "*/\n\u2028\\", type: "boolean" },
  { name: "0", type: "date" },
];
const TEXTS = ["oak", "elm", "__proto__", 'a"b', TEMPLATE, "`", "\\", "😀", "\uffff", "2025-03-03"];
const EDGES = [0, -0, 1, -1, 2, 0.5, -2.5, 1e308, 5e-324, Infinity, -Infinity];
const VALUES = {
  number: fc.oneof(fc.constantFrom(...EDGES), fc.double({ min: -9, max: 9, noNaN: true })),
  string: fc.constantFrom(...TEXTS),
  boolean: fc.boolean(),
  date: fc.date({ min: new Date("1880-01-01"), max: new Date("2040-01-01"), noInvalidDate: true }),
};
const TYPES = Object.keys(VALUES);
const finite = fc.integer({ min: -40, max: 40 }).map((n) => n / 4);

/** Each makes a node from earlier ones: `pick(type)` gives one, so that nodes are shared. */
const MAKERS = [
  ...MATH_KINDS.map((kind) => (pick) => operate(kind, [pick("number")])),
  ...["add", "subtract", "multiply", "divide", "remainder", "power", "least", "greatest"].map(
    (kind) => (pick) => operate(kind, [pick("number"), pick("number")]),
  ),
  ...TYPES.flatMap((type) => [
    ...[p.equal, p.less, p.lessOrEqual, p.coalesce].map((f) => (pick) => f(pick(type), pick(type))),
    (pick) => p.isMissing(pick(type)),
    (pick) => p.ifElse(pick("boolean"), pick(type), pick(type)),
    (_, draw) => toNode(draw(fc.option(VALUES[type])), type),
    (pick, draw) => p.toNumber(p.equal(pick(type), draw(VALUES[type]))),
    ...["string", "number"].map((keyType) => (pick, draw) => {
      const keys = draw(fc.uniqueArray(VALUES[keyType], { comparator: "SameValueZero" }));
      const pairs = keys.map((key) => [key, draw(fc.option(VALUES[type]))]);
      return p.lookup(pick(keyType), pairs, pick(type));
    }),
  ]),
  (pick) => p.and(pick("boolean"), pick("boolean")),
  (pick) => p.or(pick("boolean"), pick("boolean")),
  (pick) => p.not(pick("boolean")),
  (pick) => p.concat(pick("string"), pick("string")),
  (pick) => p.toDate(pick("string")),
  (pick) => p.toDate(pick("string"), "YYYY-DD-MM"),
  (pick) => p.matches(pick("string"), /^O|["\\/]/gi),
  (pick) => p.toNumber(pick("date")),
  (pick, draw) => {
    const zone = draw(fc.constantFrom("UTC", "America/New_York", "Asia/Kathmandu"));
    return p.datePart(pick("date"), draw(fc.constantFrom(...p.DATE_PARTS)), zone);
  },
  (pick, draw) => {
    const cuts = draw(fc.uniqueArray(finite, { maxLength: 30, size: "max" }));
    return p.bin(
      pick("number"),
      cuts.sort((a, b) => a - b),
    );
  },
  (pick, draw) => {
    const weights = draw(fc.array(finite, { maxLength: 4 }));
    return p.weightedSum(
      weights.map(() => pick("number")),
      weights,
      draw(finite),
    );
  },
];

/** One to three steps, each of which may overwrite a column that the next reads. */
function randomPlan(draw) {
  let schema = SCHEMA;
  const steps = Array.from({ length: draw(fc.integer({ min: 1, max: 3 })) }, (_, s) => {
    const nodes = schema.map(columnNode);
    const pick = (type) => draw(fc.constantFrom(...nodes.filter((n) => n.type === type).slice(-4)));
    for (let i = 0; i < 25; i++) nodes.push(draw(fc.constantFrom(...MAKERS))(pick, draw));
    const set = nodes.slice(-8).map((value, i) => ({ name: `${TEXTS[i]} ${s}`, value }));
    set.push({ name: "__proto__", value: pick("number") });
    const step = { schema, action: { ...Edits.NONE, set } };
    schema = [
      ...schema,
      ...set.slice(0, -1).map(({ name, value }) => ({ name, type: value.type })),
    ];
    return step;
  });
  return { steps, output: schema, roles: Role.DEFAULTS, absent: "error" };
}

function randomRow(draw) {
  const missing = fc.constantFrom(null, undefined, Number.NaN, "");
  const cell = (type) => draw(fc.oneof({ weight: 4, arbitrary: VALUES[type] }, missing));
  return Object.fromEntries(SCHEMA.map(({ name, type }) => [name, cell(type)]));
}

// From 4,096 rows up, the evaluator runs generated loops instead of its kernels.
test.each([
  [12, 300],
  [4200, 60],
])("a batch of %i rows and the compiled row agree, bit for bit", (length, numRuns) => {
  const property = fc.property(fc.gen(), (generate) => {
    const draw = (arbitrary) => generate(() => fc.noBias(arbitrary));
    const program = new Program(randomPlan(draw));
    const distinct = Array.from({ length: 12 }, () => randomRow(draw));
    const { columns } = program.run(Array.from({ length }, (_, i) => distinct[i % 12]));
    const { outputs } = program.segments[0];
    const compiled = compileProgram({ outputs, guards: [], present: new Set(), absent: [] });
    const batch = [...columns].map(([name, column]) => [name, Column.values(column)]);
    for (let i = length - 12; i < length; i++) {
      const row = compiled(distinct[i % 12]);
      const wanted = batch.map(([, values]) => (Number.isNaN(values[i]) ? null : values[i]));
      expect(batch.map(([name]) => row[name])).toEqual(wanted);
      expect(Object.keys(row)).toHaveLength(batch.length);
    }
  });
  fc.assert(property, { seed: 20, numRuns, endOnFailure: true });
});

test("an expression 50,000 deep runs on a batch and on a row", () => {
  const schema = [{ name: "x", type: "number" }];
  let value = columnNode(schema[0]);
  for (let i = 0; i < 50_000; i++) value = p.add(value, 1);
  const steps = [{ schema, action: { ...Edits.NONE, set: [{ name: "x", value }] } }];
  const program = new Program({ steps, output: schema, roles: Role.DEFAULTS, absent: "error" });
  expect(program.forRow()({ x: 2 })).toEqual({ x: 50_002 });
});
