// The standard workload, beside the same job written by hand.
import assert from "node:assert/strict";
import { compileRow, munge, mungepieces } from "@munge/munge";
import { table } from "arquero";
import * as byHand from "./by-hand.mjs";
import { compare, printTable, verdict } from "./measure.mjs";
import { makeColumns, STEPS } from "./workload.mjs";

const ROWS = 200_000;
const ROW_CALLS = 500_000;

const columns = makeColumns(ROWS);
const data = table(columns);
// As a server would have them: parsed from JSON, with null for missing.
const rows = JSON.parse(JSON.stringify(data.objects({ limit: 1000 })));

const pipeline = mungepieces(munge(data, STEPS));
const { learned, columns: expected } = byHand.train(columns);
const ourRow = compileRow(pipeline);
const theirRow = byHand.rowFunction(learned);

function checkAgreement() {
  const replayed = munge(data, pipeline);
  assert.deepEqual(replayed.columnNames(), Object.keys(expected));
  const agree = (a, b) => Math.abs(a - b) < 1e-9;
  for (const [name, values] of Object.entries(expected)) {
    assert(
      replayed.column(name).every((value, i) => agree(value, values[i])),
      name,
    );
    assert(
      rows.every((row, i) => agree(ourRow(row)[name], values[i])),
      name,
    );
    assert(
      rows.every((row, i) => agree(theirRow(row)[name], values[i])),
      name,
    );
  }
}

// Each result is kept, so that the compiler cannot leave out the work.
const kept = new Array(16);
const scoreRows = (prepare) => () => {
  for (let i = 0; i < ROW_CALLS; i++) kept[i % kept.length] = prepare(rows[i % rows.length]);
};

checkAgreement();
const inMilliseconds = (time) => `${time.toFixed(0)} ms`;
const perRow = (time) => `${((time * 1000) / ROW_CALLS).toFixed(3)} µs`;
const jobs = [
  ["train", 2, inMilliseconds, () => munge(data, STEPS), () => byHand.train(columns)],
  [
    "replay a batch",
    1.5,
    inMilliseconds,
    () => munge(data, pipeline),
    () => byHand.replay(columns, learned),
  ],
  ["one row", 10, perRow, scoreRows(ourRow), scoreRows(theirRow)],
];

printTable(
  `The standard workload: ${ROWS.toLocaleString("en")} rows, Node ${process.versions.node}`,
  [
    ["job", "Munge", "by hand", "ratio (quartiles)", "reach"],
    ...jobs.map(([job, reach, write, ours, theirs]) => {
      const result = compare(ours, theirs);
      return [job, write(result.ours), write(result.theirs), ...verdict(result, reach)];
    }),
  ],
);
