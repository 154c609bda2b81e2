// Reading CSV, and the saved model that other parts use.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { readTable, writeTable } from "@munge/adapters";
import { lm } from "@munge/classifiers";
import { tundraContainer } from "@munge/tundra";
import { saveModel } from "@munge/tundra/fs";
import { fromCSV, table } from "arquero";

import { OUT } from "./python.mjs";
import { Results, timed } from "./rounds.mjs";
import { checkSquares } from "./steps.mjs";
import { makeColumns, NUMERIC, STEPS } from "./workload.mjs";

export const BIN = fileURLToPath(new URL("../../packages/cli/bin/munge.js", import.meta.url));

/** A model of the standard workload, saved. */
export async function savedModel(file) {
  const columns = makeColumns(2000);
  const model = tundraContainer({ ...lm, mungeProcedure: STEPS });
  await saveModel(
    file,
    await model.train(table({ ...columns, dep_var: columns.x0.map((x) => x || Math.random()) })),
  );
  return table(columns);
}

export async function reading(peer) {
  const file = `${OUT}/standard.csv`;
  await writeTable(file, table(makeColumns(200_000)));
  const read = await readTable(file);
  checkSquares(
    NUMERIC.map((name) => read.column(name)),
    await peer.ask("mean squares", "read", file),
    "pandas",
  );
  const results = new Results();
  const peers = {
    pandas: [() => peer.ask("time", "read", file), 2.5],
    arquero: [timed(() => fromCSV(readFileSync(file, "utf8"))), 1],
  };
  await results.add(
    "read the CSV",
    timed(() => readTable(file)),
    peers,
    5,
  );
  results.print("Files");
}
