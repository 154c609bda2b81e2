import { readTable } from "@munge/adapters";
import { audit } from "@munge/audit";
import { gbm, logistic } from "@munge/classifiers";
import * as std from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { expect, test } from "vitest";
import { fixture } from "#testing";
import { randomEvents } from "../../testing/history.ts";
import { inEveryWay, openWays } from "./ways.ts";

async function expectOneAnswer(model, rows, history?) {
  const { batch, duckdb, ...others } = await (await openWays()).scores(model, rows, history);
  expect(new Set(batch).size).toBeGreaterThan(rows.length / 4);
  expect({ batch, duckdb: batch, ...others }).toEqual(inEveryWay(batch));
  expect(duckdb).toBeNear(batch);
  expect(audit(model, rows, { history }).findings).toEqual([]);
}

const rowsIn = async (file) =>
  (await readTable(fixture(file))).objects().map((row, id) => ({ id, ...row }));

test.each([logistic, gbm])("$keyword on text and a joined table", async (classifier) => {
  const passengers = await rowsIn("titanic.csv");
  const ports = [
    { embarked: "S", country: "England" },
    { embarked: "C", country: "France" },
  ];
  const mungeProcedure = [
    std.newVariable("number", 'toNumber(replace(cabin, /\\D+/, "")) ?? length(name)'),
    std.joiner(ports, { on: "embarked" }),
    std.imputer("country"),
    std.textCleaner("ticket"),
    std.selectVariables(["number", "country", "ticket", "name"]),
    std.stringEncoder("ticket", { components: 4 }),
    std.tfidf("name", { ngrams: 2 }),
  ];
  const model = tundraContainer({ ...classifier, mungeProcedure });
  await model.train(
    passengers.filter(({ id }) => id % 8 !== 0),
    { target: "survived", idVar: "id" },
  );
  await expectOneAnswer(
    model,
    passengers.filter(({ id }) => id % 8 === 0),
  );
});

test("a model of history, the target's among it", async () => {
  const past = randomEvents(500, 1);
  const mungeProcedure = [
    std.textCleaner("card", { case: "upper" }),
    std.dropMissingRows("paid"),
    std.rolling(["amount", "paid"], {
      by: "card",
      time: "at",
      window: "24h",
      statistics: ["count", "mean"],
    }),
    std.lag("note", { by: ["card", "shop"], time: "at", delay: "2h" }),
    std.sinceLast("at", { by: "card" }),
    std.selectVariables(/_/),
    std.imputer(/_/),
  ];
  const model = await tundraContainer({ ...logistic, mungeProcedure }).train(past, {
    target: "paid",
    idVar: "id",
  });
  await expectOneAnswer(
    model,
    randomEvents(80, 2).map(({ paid, ...row }) => row),
    past,
  );
});
