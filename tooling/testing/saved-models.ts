// What the tests of each model format ask of its saved files.
import { readdirSync, readFileSync } from "node:fs";
import { compileRow } from "@munge/munge";
import { columnTransformation } from "@munge/mungebit";
import { deserialize } from "@munge/tundra";
import { expect } from "vitest";

/** The functions that fixtures name. */
export const functions = {
  triple: columnTransformation((column) => column.map((x) => x * 3)),
  plusRate: (row) => row.x + 3,
  times: (data, { factor }) => Array.from(data.array("z"), (z) => z * factor * 3),
};

export const loadText = (text) => deserialize(text, { trustCode: true, functions });

/** The saved models in a folder, each with a file of cases beside it. */
export function fixturesIn(folder) {
  const read = (file) => readFileSync(new URL(file, folder), "utf8");
  return {
    names: readdirSync(folder).flatMap((file) => /^(.*)\.model\.json$/.exec(file)?.[1] ?? []),
    textOf: (name) => read(`${name}.model.json`),
    casesOf: (name) => JSON.parse(read(`${name}.cases.json`)),
  };
}

/** As the cases have it: missing is null, and a date is text. */
const asJson = (value) => JSON.parse(JSON.stringify(value));

/** Holds a model to its cases, for a batch and for each row. */
export function expectResults(model, cases) {
  const { rows, history, munged, batchOnly, scores, classes, probabilities, intervals } = cases;
  const results = [
    [scores, {}],
    [classes, { type: "class" }],
    [probabilities, { type: "probabilities" }],
    [intervals, { type: "interval" }],
  ].filter(([expected]) => expected);
  expect.hasAssertions();
  for (const [expected, options] of results) {
    expect(asJson([...model.predict(rows, options)])).toBeNear(expected, 1e-12);
    expect(asJson(rows.map((row) => model.predictRow(row, options)))).toBeNear(expected, 1e-12);
  }
  if (!munged) return;
  expect(asJson(model.munge(rows, undefined, { history }).objects())).toBeNear(munged, 1e-12);
  if (batchOnly) return;
  // Where steps edit the rows, those that stay are found by their ids.
  const kept = munged.map(({ id }, i) => rows[(id ?? i + 1) - 1]);
  expect(asJson(kept.map((row) => compileRow(model, { history })(row)))).toBeNear(munged, 1e-12);
}

/** Each alternative in a shape that none of these values takes: a kind, a word, or an optional key. */
export function untaken(shape, values) {
  const [offered, taken] = [new Map(), new Map()];
  const note = (notes, schema, choice) => notes.set(schema, new Set(notes.get(schema)).add(choice));
  const inner = (schema) => [schema.wrapped ?? schema.item ?? schema.items ?? []].flat();
  const fits = (schema, value) => !schema["~standard"].validate(value).issues;

  function offer(schema) {
    const entries = Object.entries(schema.entries ?? {});
    for (const [key, entry] of entries)
      if (entry.type === "optional" && !entry.default) note(offered, schema, key);
    for (const option of schema.options ?? []) note(offered, schema, option);
    const parts = [
      ...inner(schema),
      ...entries.map(([, entry]) => entry),
      ...(schema.options ?? []),
    ];
    for (const part of parts) if (typeof part === "object") offer(part);
  }

  function take(schema, value) {
    if (schema.type === "picklist") note(taken, schema, value);
    else if (schema.options) {
      const option = schema.options.find((each) => fits(each, value));
      note(taken, schema, option);
      take(option, value);
    } else if (schema.entries) {
      for (const [key, item] of Object.entries(value)) {
        note(taken, schema, key);
        take(schema.entries[key], item);
      }
    } else if (schema.wrapped) take(schema.wrapped, value);
    else if (schema.item) for (const item of value) take(schema.item, item);
  }

  offer(shape);
  for (const value of values) take(shape, value);
  const label = (choice) =>
    choice.entries?.kind?.literal ?? choice.entries?.type?.literal ?? choice.type ?? choice;
  return [...offered].flatMap(([schema, choices]) =>
    [...choices].filter((choice) => !taken.get(schema)?.has(choice)).map(label),
  );
}
