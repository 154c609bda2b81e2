import { expect, test } from "vitest";
import { inNewProcess } from "#testing";
import { madeUpReviews } from "../../../../tooling/testing/reviews.ts";
import { shareSparse, sparseIndexer } from "./sparse-index.ts";

const sparseOf = (rows, bins) => ({ rows: Int32Array.from(rows), bins: Uint8Array.from(bins) });
const FEATURES = [
  sparseOf([1, 3], [2, 1]),
  { bins: Uint8Array.of(1, 1, 0, 1) },
  sparseOf([2], [1]),
  sparseOf([0, 2, 3], [254, 1, 3]),
];

test("an index of some rows lists only the features that they have", () => {
  const indexRows = sparseIndexer(shareSparse(FEATURES, 4).sparse);
  indexRows(Int32Array.of(1, 2));
  expect(indexRows(Int32Array.of(0, 3))).toEqual({
    rowCount: 2,
    features: Int32Array.of(0, 3),
    starts: Int32Array.of(0, 1, 3),
    ...sparseOf([3, 0, 3], [1, 254, 3]),
  });
});

test("sending the entries to a thread does not copy them", () => {
  const shared = shareSparse(FEATURES, 4);
  const { features, sparse } = structuredClone(shared);
  for (const array of [features[0].rows, features[0].bins, sparse.whole.rows, sparse.byRow.codes]) {
    expect(array.buffer).toBeInstanceOf(SharedArrayBuffer);
  }
});

// At the first tree it waits until another thread has handed one in, or gives up.
const FOREST = `
  import { createHash } from "node:crypto";
  import threads from "node:worker_threads";
  import { randomForest } from "@munge/classifiers";
  import { tfidf } from "@munge/mungebits-stdlib";
  import { serialize, tundraContainer } from "@munge/tundra";
  const { receiveMessageOnPort } = threads;
  const deadline = Date.now() + 20_000;
  let shared = false;
  threads.receiveMessageOnPort = (port) => {
    let got = receiveMessageOnPort(port);
    while (!got && !shared && Date.now() < deadline) got = receiveMessageOnPort(port);
    if (got) shared = true;
    return got;
  };
  const model = tundraContainer({ ...randomForest, mungeProcedure: [tfidf("text")] });
  await model.train(input, { target: "liked", idVar: "id", trees: 50, depth: 8 });
  reply({ shared, file: createHash("sha256").update(serialize(model)).digest("hex") });`;

test("a forest on terms is the same bytes on workers as on the calling thread", () => {
  const rows = madeUpReviews(4000, { words: 6 });
  const [one, three] = ["1", "3"].map((MUNGE_THREADS) =>
    inNewProcess(FOREST, rows, { env: { MUNGE_THREADS } }),
  );
  expect(one.shared).toBe(false);
  expect(three).toEqual({ shared: true, file: one.file });
});
