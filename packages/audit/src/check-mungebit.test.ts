import { columnTransformation } from "@munge/mungebit";
import { expect, test } from "vitest";
import { rowsOf } from "#testing";
import { checkMungebit } from "./index.ts";

const rows = rowsOf({ x: [3, 1, 4, 1, 5, 9, 2, 6], c: [..."abcabcab"] });
const onX = (fn) => [columnTransformation(fn), "x"];
const onC = (fn) => [columnTransformation(fn), "c"];
const outer = { calls: 0, rate: 2 };

test("a lawful plain step passes", () => {
  const centre = onX((column, { input, trained }) => {
    if (!trained) input.most = Math.max(...column);
    return column.map((x) => x - input.most);
  });
  for (const step of [centre, (data) => data.filter("d => d.x > 2").orderby("x")]) {
    expect(() => checkMungebit(step, rows)).not.toThrow();
  }
});

test.each([
  ["the input is unchanged", 1, (data) => data.column("x").fill(0) && data],
  [
    "the input is unchanged",
    1,
    (data, { trained }) => (trained ? data.column("x").fill(0) && data : data),
  ],
  [
    "a row alone equals that row in a batch",
    2,
    onX((column) => column.map((x) => x / Math.max(...column))),
  ],
  [
    "the order of rows and of columns is irrelevant",
    2,
    onX((column) => column.map((x, i) => x + i)),
  ],
  [
    "no rows gives the right columns",
    1,
    (data, { trained }) => (trained ? data.derive({ extra: 1 }) : data),
  ],
  ["missing and unseen values are handled", 1, onC((column) => column.map((c) => c.toUpperCase()))],
  ["missing and unseen values are handled", 1, onC((column) => column.map((c) => `${c}!`))],
  [
    "missing and unseen values are handled",
    1,
    onC((column) => column.map((c) => c && { a: [1], b: [2], c: [3] }[c][0])),
  ],
  ["replay changes no state", 1, onX((column) => column.map((x) => x + outer.calls++))],
  [
    "replay changes no state",
    1,
    onX((column, { input }) => Object.assign(input, { seen: 1 }) && column),
  ],
  ["saving and loading changes no answer", 1, onX((column) => column.map((x) => x * outer.rate))],
])("a step is caught that breaks the law that %s (%#)", (law, inputRows, step) => {
  expect(() => checkMungebit(step, rows)).toFailWith(
    "LAW_BROKEN",
    law,
    new RegExp(`input:(\\n  \\{.*){${inputRows}}$`),
  );
  expect(rows[0]).toEqual({ x: 3, c: "a" });
});

test("a function that is saved by name passes", () => {
  const step = onX((column) => column.map((x) => x * outer.rate));
  expect(() => checkMungebit(step, rows, { functions: { rate: step[0] } })).not.toThrow();
});
