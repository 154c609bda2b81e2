// The classifiers on the standard workload with a 0/1 target, and the bird strikes model.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { readTable } from "@munge/adapters";
import { gbm, logistic, randomForest } from "@munge/classifiers";
import { auc } from "@munge/evaluate";
import { munge } from "@munge/munge";
import { tundraContainer } from "@munge/tundra";
import { table } from "arquero";
import { Results, timed } from "./rounds.mjs";
import { handOver, onRows } from "./steps.mjs";
import { BINNED, makeColumns, SCALED, STEPS, seededRandom, TEXT } from "./workload.mjs";

const ROWS = 200_000;
/** A forest takes long, so it gets the first rows, and is checked on the rest. */
const FOREST_ROWS = 50_000;
const EXAMPLE = fileURLToPath(new URL("../../docs/examples/birdstrikes", import.meta.url));

export async function models(peer) {
  const columns = makeColumns(ROWS);
  const random = seededRandom(5);
  const odds = (i) =>
    (columns.x0[i] || 15) / 5 -
    (columns.x1[i] || 30) / 10 +
    (columns.x9[i] > 150 && columns.c0[i] < "e" ? 1.5 : -0.3);
  const y = Float64Array.from(
    { length: ROWS },
    (_, i) => +(random() < 1 / (1 + Math.exp(-odds(i)))),
  );
  const data = table({ ...columns, y });
  const args = { target: "y" };
  const munged = munge(data, STEPS, args);
  await handOver(peer, data, [SCALED, BINNED, TEXT]);
  await peer.ask("prepare");

  const results = new Results();
  const outputs = {};
  const head = table(
    Object.fromEntries(
      munged.columnNames().map((name) => [name, munged.column(name).slice(0, FOREST_ROWS)]),
    ),
  );
  for (const [classifier, name, reach, rounds, rows] of [
    [logistic, "scikit-learn", 2, 15],
    [gbm, "XGBoost", 1.5, 7],
    [randomForest, "scikit-learn", 1, 3, FOREST_ROWS],
  ]) {
    const { keyword } = classifier;
    const ours = timed(async () => {
      outputs[keyword] = await classifier.train(rows ? head : munged, args);
    });
    await results.add(
      `train ${keyword}`,
      ours,
      { [name]: [() => peer.ask("time", keyword, ...(rows ? [rows] : [])), reach] },
      rounds,
    );
    const own = auc(y.subarray(rows), classifier.predict(munged, outputs[keyword]).subarray(rows));
    assert(
      Math.abs(own - (await peer.ask("auc", keyword, rows ?? 0))) < 0.005,
      `${keyword} is not as accurate as its peer`,
    );
  }
  await results.add(
    "score a batch with gbm",
    timed(() => gbm.predict(munged, outputs.gbm)),
    { XGBoost: [() => peer.ask("time", "score gbm"), 2] },
    15,
  );

  const peerScore = {
    "scikit-learn with XGBoost": [async () => (await peer.ask("time", "20 scores")) / 20, 1 / 500],
  };
  const model = await tundraContainer({ ...gbm, mungeProcedure: STEPS }).train(data, args);
  await results.add(
    "one raw row to a gbm score",
    onRows(data, (row) => model.predictRow(row), 20_000),
    peerScore,
  );

  const { openProject } = await import("@munge/engine");
  const { data: steps } = await (await openProject(EXAMPLE)).resource("models/damage");
  const file = `${EXAMPLE}/data/birdstrikes.csv`;
  let strikes;
  const train = timed(async () => {
    strikes = await tundraContainer({ ...gbm, mungeProcedure: steps }).train(
      await readTable(file),
      { target: "damaged" },
    );
  });
  await results.add(
    "bird strikes, file to model",
    train,
    { "scikit-learn with XGBoost": [() => peer.ask("time", "strikes", file)] },
    5,
  );
  await results.add(
    "bird strikes, one raw row",
    onRows(await readTable(file), (row) => strikes.predictRow(row), 20_000),
    peerScore,
  );
  results.print("The models");
}
