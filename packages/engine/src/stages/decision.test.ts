import { logistic } from "@munge/classifiers";
import { balanceClasses } from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { expect, test } from "vitest";
import { folderWith, seededRandom } from "#testing";
import { openProject } from "../index.ts";

const random = seededRandom(23);
const loans = Array.from({ length: 1000 }, () => {
  const x = random();
  return { x, dep_var: random() < 0.4 * x ** 3 };
});

async function projectWith(args) {
  const root = folderWith({
    "models/m.ts": `export default {
      import: { memory: "loans" }, data: { Balance: "balanceClasses" },
      model: ["logistic", ${JSON.stringify(args)}] };`,
  });
  return openProject(root, { memory: { loans } });
}

test("a project decides on its raw rows as a container does, and again from its cache", async () => {
  const args = { calibrate: "sigmoid", threshold: "f1" };
  const alone = tundraContainer({ ...logistic, mungeProcedure: [balanceClasses()] });
  await alone.train(loans, args);
  const project = await projectWith(args);
  for (let run = 0; run < 2; run++) {
    const { model } = await project.run("m", { onWarning: expect.unreachable });
    expect(model.decision).toEqual(alone.decision);
    expect(model.predict(loans)).toEqual(alone.predict(loans));
  }
});

test("each run warns once that rebalanced scores are not probabilities", async () => {
  const project = await projectWith({ threshold: "f1" });
  for (let run = 0; run < 2; run++) {
    const warnings = [];
    await project.run("m", { onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringContaining('step "Balance"')]);
  }
});
