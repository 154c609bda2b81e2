import { expect, test } from "vitest";
import { folderWith, seededRandom } from "#testing";
import { openProject } from "../index.ts";

/** Each shop's sales rise by exactly 1 a day, so the day before predicts them and no other does. */
function salesOf(shops, days) {
  const random = seededRandom(1);
  const lines = Array.from({ length: shops }, (_, shop) => {
    const start = Math.floor(100 * random());
    return Array.from({ length: days }, (_, day) => `s${shop},${day},${start + day}\n`).join("");
  });
  return `shop,day,y\n${lines.join("")}`;
}

async function run(csv, by, first = "") {
  const model = `export default {
    import: { duckdb: { table: "d.csv", stay: true } },
    data: [${first} lag("y", { by: ${by}, time: "day" }), dropMissingRows("y_lag1"), selectVariables("y_lag1")],
    model: ["lm", { target: "y", time: "day" }],
    evaluate: { folds: 2 },
  };`;
  const project = await openProject(folderWith({ "d.csv": csv, "models/m.ts": model }));
  return project.run("m", { onWarning() {} });
}

test.each([
  ["as they are", ""],
  ["that a step computes", 'replaceVariable("shop", "upper(shop)"),'],
])("a large table is evaluated on whole entities, %s", async (_, first) => {
  const { validation, raw } = await run(salesOf(2200, 50), '"shop"', first);
  expect(validation.metrics.rmse).toBeLessThan(1e-6);
  expect(raw.numRows()).toBe(50 * new Set(raw.array("shop")).size);
  expect(Math.abs(raw.numRows() - 20_000)).toBeLessThan(5000);
});

test("with no entities, a table is evaluated whole, or refused if it is too large", async () => {
  const { validation, raw } = await run(salesOf(1, 30_000), "[]");
  expect(raw.numRows()).toBe(30_000);
  expect(validation.metrics.rmse).toBeLessThan(1e-6);
  const large = salesOf(1, 100_001);
  await expect(run(large, "[]")).toFailWith("LIMIT_EXCEEDED", /share no "by".*without "stay"/);
  await expect(run(large, '"shop"')).toFailWith("LIMIT_EXCEEDED", "too few or too large");
});
