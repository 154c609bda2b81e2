import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "@munge/tundra";
import { expect, test } from "vitest";
import { importedPipeline, SAVED_PIPELINES } from "../../../../tooling/testing/pipelines.ts";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const total = ({ base, contributions }) => base + sum(Object.values(contributions));
const logit = (p) => Math.log(p / (1 - p));

test.each([
  ["logistic-two", logit, {}],
  ["logistic-two", logit, { positive: "no" }],
  ["text-pairs", logit, {}],
  ["sparse-xgboost", logit, {}],
  ["histogram-value", Math.log, {}],
  ["log-target-value", Math.log1p, {}],
])("%s is explained by its raw columns, up to its score", (name, toMargin, options) => {
  const { model, rows } = importedPipeline(name, SAVED_PIPELINES, options);
  const explanations = deserialize(serialize(model)).explain(rows);
  expect(explanations.map(total)).toBeNear([...model.predict(rows)].map(toMargin));
  const names = Object.keys(explanations[0].contributions);
  expect(Object.keys(rows[0])).toEqual(expect.arrayContaining(names));
});

test("a forest's explanation adds up to the probability of the class", () => {
  const { model, rows } = importedPipeline("forest-many");
  const expected = model.predict(rows, { type: "probabilities" }).map((each) => each[20]);
  expect(model.explain(rows, { class: 20 }).map(total)).toBeNear(expected);
});

test("a linear model is measured from the recorded rows", () => {
  const { columns, recorded } = JSON.parse(
    readFileSync(join(SAVED_PIPELINES, "logistic-two.json")),
  );
  const { model, rows } = importedPipeline("logistic-two");
  const margins = recorded.scores[1].map(logit);
  expect(model.explain(rows)[0].base).toBeNear(sum(margins) / columns[0].values.length);
});

test.each(["isotonic-two", "svc-probability-many"])("%s says that it is no sum", (name) => {
  const { model, rows } = importedPipeline(name);
  expect(() => model.explain(rows)).toFailWith("NOT_EXPLAINABLE");
});
