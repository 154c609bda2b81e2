import { readTable } from "@munge/adapters";
import { logistic } from "@munge/classifiers";
import { isCategorical, isNumeric } from "@munge/mungebit";
import {
  dateFeatures,
  discretizer,
  dropVariables,
  imputer,
  newVariable,
  oneHotEncoder,
  rareLevelGrouper,
  renamer,
  scaler,
} from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { saveModel } from "@munge/tundra/fs";
import { auc } from "./auc.ts";

const strikes = await readTable("data/birdstrikes.csv");
const rows = strikes.objects() as Record<string, unknown>[];
const training = rows.filter((_, i) => i % 5 !== 0);
const heldOut = rows.filter((_, i) => i % 5 === 0);

const model = tundraContainer({
  ...logistic,
  defaultArgs: { target: "damaged" },
  mungeProcedure: {
    "Make the target": newVariable("damaged", 'col("Effect Amount of damage") != "None"'),
    "Drop what leaks the answer": dropVariables(["Effect Amount of damage", /^Cost/]),
    "Shorten names": renamer({ "Flight Date": "date", "Speed IAS in knots": "speed" }),
    "Split the date": dateFeatures("date", { features: ["year", "month"] }),
    "Fill in the speed": imputer("speed", { indicator: true }),
    "Cut the year into seasons": discretizer("date_month", { cuts: [3, 6, 9, 12] }),
    "Group rare levels": rareLevelGrouper(isCategorical, { threshold: 0.03 }),
    "Standardise numbers": scaler(isNumeric),
    "Encode categories": oneHotEncoder(isCategorical),
  },
});
await model.train(training);

console.log(`Trained on ${training.length} wildlife strikes. What each step learned:\n`);
console.log(model.pipeline.describe());

const damaged = heldOut.map((row) => row["Effect Amount of damage"] !== "None");
const score = auc(model.predict(heldOut), damaged);
console.log(`\nAUC on ${heldOut.length} held-out rows: ${score.toFixed(3)}`);

await saveModel("out/birdstrikes.json", model);
console.log("Saved the steps and the classifier in out/birdstrikes.json");
