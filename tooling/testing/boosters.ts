// The boosters that tooling/peers/boosters.py saves, each with rows and its library's predictions.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deserialize, serialize, toModule } from "@munge/tundra";
import { expect } from "vitest";

export const BOOSTER_FIXTURES = fileURLToPath(
  new URL("../../packages/importers/src/fixtures/boosters", import.meta.url),
);

/** One for each model file in the folder. */
export function boostersIn(folder) {
  return readdirSync(folder)
    .filter((name) => name.endsWith(".cases.json"))
    .flatMap((name) => {
      const { files, columns, rows, ...rest } = JSON.parse(
        readFileSync(join(folder, name), "utf8"),
      );
      const objects = rows.map((row) => Object.fromEntries(columns.map((key, i) => [key, row[i]])));
      return files.map((file) => {
        const bytes = readFileSync(join(folder, file));
        return { file, bytes, columns, rows: objects, ...rest };
      });
    });
}

/** Holds a model to its library's predictions: for a batch, for each row, from a file and as a module. */
export async function expectAgreement(model, { rows, predictions, importances, tolerance }) {
  const hasManyClasses = predictions[0].length > 1;
  const options = hasManyClasses ? { type: "probabilities" } : {};
  const expected = predictions.map((row) => (hasManyClasses ? { ...row } : row[0]));
  const { predict } = await import(
    `data:text/javascript,${encodeURIComponent(toModule(model).js)}`
  );
  // LightGBM saves a gain with six digits.
  expect(model.output.importances ?? {}).toBeNear(importances, 1e-5);
  expect([...model.predict(rows, options)]).toBeNear(expected, tolerance);
  expect(rows.map((row) => model.predictRow(row, options))).toBeNear(expected, tolerance);
  expect([...deserialize(serialize(model)).predict(rows, options)]).toBeNear(expected, tolerance);
  expect(rows.map((row) => predict(row, options))).toBeNear(expected, tolerance);
}
