import { expect, test, vi } from "vitest";
import { inNewProcess } from "#testing";
import { inThreads, threadLimit } from "./threads.ts";

// Counts the trees that other threads hand in. At the first tree it waits until one has.
const FOREST = `
  import { createHash } from "node:crypto";
  import threads from "node:worker_threads";
  import { randomForest } from "@munge/classifiers";
  import { serialize, tundraContainer } from "@munge/tundra";
  const { receiveMessageOnPort } = threads;
  let handedIn = 0;
  threads.receiveMessageOnPort = (port) => {
    let got = receiveMessageOnPort(port);
    while (!got && handedIn === 0) got = receiveMessageOnPort(port);
    if (got) handedIn++;
    return got;
  };
  const rows = Array.from({ length: 5000 }, (_, i) => ({
    a: Math.sin(i), b: i % 7 ? i % 2 : null, c: "l" + (i % 11), w: 1 + (i % 3) / 7, dep_var: Math.cos(i * i),
  }));
  const model = await tundraContainer(randomForest).train(rows, { trees: 40, depth: 8, weights: "w" });
  reply({ shared: handedIn > 0, file: createHash("sha256").update(serialize(model)).digest("hex") });`;

test("a forest is the same bytes on any number of threads", () => {
  const [one, two, three] = ["1", "2", "3"].map((MUNGE_THREADS) =>
    inNewProcess(FOREST, null, { env: { MUNGE_THREADS } }),
  );
  expect(one.shared).toBe(false);
  expect([two, three]).toEqual([0, 1].map(() => ({ shared: true, file: one.file })));
});

test.each([
  ["is not there", () => new URL("./absent.js", import.meta.url)],
  ["cannot be located", () => new URL("./absent.js", undefined)],
])("every part is done where the threads' script %s", (_, script) => {
  const powers = (base) => (part) => base ** part;
  expect([...inThreads(powers, script, 2, 5, 3)]).toEqual([1, 2, 4, 8, 16]);
});

test("a number of threads that is not one is refused", () => {
  vi.stubEnv("MUNGE_THREADS", "many");
  expect(threadLimit).toFailWith("BAD_ARGUMENT", "MUNGE_THREADS");
});
