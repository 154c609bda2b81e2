// The standard workload's steps, beside the same job by hand in JavaScript and in each peer.
import assert from "node:assert/strict";
import { writeTable } from "@munge/adapters";
import { compileRow, munge, mungepieces } from "@munge/munge";
import { columnTransformation } from "@munge/mungebit";
import { imputer, scaler } from "@munge/mungebits-stdlib";
import { table } from "arquero";
import * as byHand from "./by-hand.mjs";
import { OUT } from "./python.mjs";
import { Results, timed } from "./rounds.mjs";
import { BINNED, makeColumns, NUMERIC, SCALED, STEPS, seededRandom, TEXT } from "./workload.mjs";

const PEERS = ["scikit-learn", "pandas", "polars"];
const ROW_CALLS = 200_000;

/** Calls `work` on rows as a server has them, and keeps each result so that none can be left out. */
export function onRows(data, work, calls = ROW_CALLS) {
  const rows = JSON.parse(JSON.stringify(data.objects({ limit: 1000 })));
  const kept = new Array(16);
  return timed(() => {
    for (let i = 0; i < calls; i++) kept[i % 16] = work(rows[i % rows.length]);
  }, calls);
}

export function checkSquares(ours, theirs, name) {
  const squares = ours.map((column) => {
    const present = column.filter((x) => !Number.isNaN(x));
    return present.reduce((sum, x) => sum + x * x, 0) / present.length;
  });
  assert.equal(theirs.length, squares.length, name);
  // scikit-learn divides its variance by n, and not by n − 1.
  assert(
    squares.every((square, k) => Math.abs(square - theirs[k]) < 1e-3 * square),
    `${name} computed something else`,
  );
}

export async function handOver(peer, data, groups) {
  await writeTable(`${OUT}/data.parquet`, data);
  await peer.ask("load", `${OUT}/data.parquet`, ...groups);
}

/** What any result of this shape must cost: new columns, with one write to each page of memory. */
function emptyColumns(count, rows) {
  return Array.from({ length: count }, () => {
    const values = new Float64Array(rows);
    for (let i = 0; i < rows; i += 512) values[i] = 1;
    return values;
  });
}

/** The mean of two runs in a row. The allocator gives one fresh pages and the next used ones, which cost far less. */
function twice(work) {
  const side = timed(work);
  return async () => ((await side()) + (await side())) / 2;
}

async function batches(results, peer, label, data, steps, hand, rounds) {
  const pipeline = mungepieces(munge(data, steps));
  const columns = Object.values(munge(data, pipeline).data());
  for (const name of PEERS)
    checkSquares(columns, await peer.ask("mean squares", `train ${name}`), name);
  const sides = (job, reaches) =>
    Object.fromEntries(
      PEERS.map((name) => [
        name,
        [() => peer.ask("time", `${job} ${name}`), reaches.includes(name) ? 1 : undefined],
      ]),
    );
  await results.add(
    `train, ${label}`,
    twice(() => munge(data, steps)),
    { ...(hand && { "by hand": [twice(hand.train), 1.25] }), ...sides("train", PEERS) },
    rounds,
  );
  await results.add(
    `replay, ${label}`,
    twice(() => munge(data, pipeline)),
    {
      ...(hand && { "by hand": [twice(hand.replay), 1.1] }),
      ...sides("replay", ["polars"]),
      "empty columns": [twice(() => emptyColumns(columns.length, data.numRows()))],
    },
    rounds,
  );
  return pipeline;
}

export async function steps(peer, sizes) {
  const results = new Results();
  for (const rows of sizes) {
    const columns = makeColumns(rows);
    const data = table(columns);
    const { learned, columns: expected } = byHand.train(columns);
    const ours = munge(data, STEPS);
    assert(
      Object.entries(expected).every(([name, values]) =>
        ours.column(name).every((x, i) => Math.abs(x - values[i]) < 1e-9),
      ),
    );
    await handOver(peer, data, [SCALED, BINNED, TEXT]);
    const hand = {
      train: () => byHand.train(columns),
      replay: () => byHand.replay(columns, learned),
    };
    const pipeline = await batches(
      results,
      peer,
      `${rows.toLocaleString("en")} rows`,
      data,
      STEPS,
      hand,
      rows > 1e6 ? 3 : 9,
    );
    if (rows !== sizes[0]) continue;

    const peerRow = async () => (await peer.ask("time", "20 rows")) / 20;
    const [first] = data.objects({ limit: 1 });
    const byHandRow = byHand.rowFunction(learned)(JSON.parse(JSON.stringify(first)));
    for (const [name, value] of Object.entries(compileRow(pipeline)(first)))
      assert(Math.abs(value - byHandRow[name]) < 1e-9, name);
    await results.add("one row", onRows(data, compileRow(pipeline)), {
      "by hand": [onRows(data, byHand.rowFunction(learned)), 4],
      "scikit-learn": [peerRow],
    });
    const shift = columnTransformation((column, { input, trained }) => {
      if (!trained) input.first = column.find((x) => x > 0);
      return column.map((x) => x - input.first);
    });
    const plain = compileRow(
      munge(
        data.slice(0, 1000),
        NUMERIC.slice(0, 10).map((name) => [shift, name]),
      ),
    );
    await results.add("one row, ten plain steps", onRows(data, plain), {
      "scikit-learn": [peerRow, 1 / 100],
    });
  }

  const random = seededRandom(3);
  const names = Array.from({ length: 1000 }, (_, j) => `x${j}`);
  const wide = table(
    Object.fromEntries(
      names.map((name) => [
        name,
        Float64Array.from({ length: 5000 }, () => (random() < 0.1 ? Number.NaN : random())),
      ]),
    ),
  );
  await handOver(peer, wide, [names, [], []]);
  await batches(results, peer, "5,000 × 1,000", wide, [imputer(), scaler()], undefined, 5);
  results.print("The steps");
}
