// The scikit-learn pipelines that tooling/peers/pipelines.py saves, and how a model is held to them.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { importModel } from "@munge/importers";
import { expect } from "vitest";

export const SAVED_PIPELINES = fileURLToPath(
  new URL("../../packages/importers/src/fixtures/sklearn", import.meta.url),
);

export const pipelinesIn = (folder) =>
  readdirSync(folder).flatMap((file) => /^(.*)\.cases\.json$/.exec(file)?.[1] ?? []);

/** An imported pipeline, with new rows, the type of prediction to ask for, and a check of the results. */
export function importedPipeline(name, folder = SAVED_PIPELINES, options = {}) {
  const bytes = readFileSync(join(folder, `${name}.json`));
  const model = importModel(bytes, { onWarning: () => {}, ...options });
  const { rows, values, labels, probabilities, classes } = JSON.parse(
    readFileSync(join(folder, `${name}.cases.json`), "utf8"),
  );
  const type = values ? undefined : classes ? "class" : "probabilities";
  const tolerance = /xgboost|float32/.test(name) ? 1e-5 : 1e-9;

  function expectPython(results) {
    if (classes) return expect(results).toEqual(classes);
    const found = values ? [...results] : results.flatMap((each) => labels.map((l) => each[l]));
    const wanted = values ?? probabilities.flat();
    expect(found).toHaveLength(wanted.length);
    const errors = wanted.map((x, i) => Math.abs(found[i] - x) / Math.max(1, Math.abs(x)));
    expect(Math.max(...errors)).toBeLessThan(tolerance);
  }
  return { model, rows, type, labels, expectPython };
}
