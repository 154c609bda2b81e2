import { logistic } from "@munge/classifiers";
import { munge } from "@munge/munge";
import { balanceClasses } from "@munge/mungebits-stdlib";
import { expect, test } from "vitest";
import { tundraContainer } from "../index.ts";

const rows = Array.from({ length: 100 }, (_, i) => ({ x: i % 7, y: i % 5 === 0 }));

test("rows that were rebalanced by steps which the model lacks are not taken for true rates", async () => {
  const munged = munge(rows, { Balance: balanceClasses("y") }, { target: "y" });
  const train = (args) =>
    tundraContainer(logistic).train(munged, { target: "y", onWarning() {}, ...args });
  expect((await train({})).decision.isProbability).toBe(false);
  await expect(train({ calibrate: "sigmoid" })).toFailWith("BAD_ARGUMENT", "Balance", "true rates");
});

test("a mistyped argument that a plain classifier cannot be reading gets a warning", async () => {
  const warnings = [];
  const plain = { train: () => 0.2, predict: (data, rate) => data.array("x").map(() => rate) };
  const onWarning = (message) => warnings.push(message);
  await tundraContainer(plain).train(rows, { target: "y", calibrate: "sigmod", onWarning });
  expect(warnings).toEqual(['"calibrate" has no effect: it must be "sigmoid" or "isotonic".']);
});
