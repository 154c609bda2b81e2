// Uses each package that is to load in a browser.
import { gbm, lm } from "@munge/classifiers";
import { compileRow, munge } from "@munge/munge";
import { defineColumnMungebit } from "@munge/mungebit";
import { imputer } from "@munge/mungebits-stdlib";
import { MungeError, mean, subtract } from "@munge/plan";
import { stagerunner } from "@munge/stagerunner";
import { deserialize, serialize, tundraContainer } from "@munge/tundra";

const centre = defineColumnMungebit({
  name: "centre",
  accepts: ["number"],
  learn: (x) => ({ middle: mean(x) }),
  apply: (x, { middle }) => subtract(x, middle),
});
const steps = [imputer("x"), centre("x")];
const rows = Array.from({ length: 201 }, (_, x) => ({ x, y: 2 * x + 0.5 }));
const defaultArgs = { target: "y" };
const line = tundraContainer({ ...lm, mungeProcedure: steps, defaultArgs });
const trees = tundraContainer({ ...gbm, mungeProcedure: steps, defaultArgs });
await stagerunner({}, [() => line.train(rows), () => trees.train(rows)]).run();

console.log(
  JSON.stringify({
    centred: compileRow(munge(rows, steps, defaultArgs))({ x: 107 }).x,
    line: Number(deserialize(serialize(line)).predictRow({ x: null }).toFixed(6)),
    treesRise: trees.predictRow({ x: 20 }) < trees.predictRow({ x: 180 }),
    oneErrorClass: await line.train(rows, { target: "z" }).then(
      () => false,
      (thrown) => thrown instanceof MungeError,
    ),
  }),
);
