// SHAP values for a batch: of an imported booster, beside XGBoost's own for the same trees.
import { readFileSync } from "node:fs";
import { importModel } from "@munge/importers";
import { OUT, startPeer } from "./python.mjs";
import { Results, timed } from "./rounds.mjs";

/** The depth of the trees, and how many rows are explained. */
const JOBS = [
  [3, 10_000],
  [6, 2000],
  [10, 200],
];

export async function explaining() {
  const peer = startPeer("explaining.py");
  const results = new Results();
  try {
    for (const [depth, count] of JOBS) {
      const file = `${OUT}/explained.ubj`;
      const { rows, first } = await peer.ask("train", depth, count, file);
      const model = importModel(readFileSync(file));
      const [{ base, contributions }] = model.explain(rows.slice(0, 1));
      const ours = [...Object.keys(rows[0]).map((name) => contributions[name] ?? 0), base];
      if (!first.every((value, i) => Math.abs(value - ours[i]) < 1e-5)) {
        throw new Error("the contributions are not XGBoost's.");
      }
      await results.add(
        `explain ${count.toLocaleString("en")} rows, depth ${depth}`,
        timed(() => model.explain(rows)),
        { XGBoost: [() => peer.ask("explain"), 1] },
        5,
      );
    }
  } finally {
    peer.stop();
  }
  results.print("Explanations");
}
