import { describe, test } from "vitest";
import { importedPipeline, pipelinesIn, SAVED_PIPELINES } from "../../testing/pipelines.ts";
import { byId, selected, tableOf } from "../comparing.ts";

export function importsAgree(engineOf) {
  describe("a pipeline from scikit-learn", () => {
    test.each(pipelinesIn(SAVED_PIPELINES))("%s scores as in Python", async (name) => {
      const imported = importedPipeline(name, SAVED_PIPELINES, { idVar: "id" });
      const { model, rows, type, labels, expectPython } = imported;
      const from = await tableOf(
        engineOf(),
        rows.map((row, id) => ({ id, ...row })),
      );
      const found = byId(await selected(engineOf(), model, from, { type }));
      const results = found.map(({ id: _, ...scores }) => Object.values(scores));
      const byLabel = (values) => Object.fromEntries(labels.map((label, i) => [label, values[i]]));
      expectPython(results.map((values) => (labels ? byLabel(values) : values[0])));
    });
  });
}
