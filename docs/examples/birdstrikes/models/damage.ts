import { defineModel } from "@munge/engine";
import {
  dateFeatures,
  dropVariables,
  imputer,
  isCategorical,
  newVariable,
  rareLevelGrouper,
  renamer,
} from "@munge/mungebits-stdlib";

export default defineModel({
  import: { file: "data/birdstrikes.csv" },
  data: {
    "Make the target": newVariable("damaged", 'col("Effect Amount of damage") != "None"'),
    "Drop what leaks the answer": dropVariables(["Effect Amount of damage", /^Cost/]),
    "Shorten names": renamer({ "Flight Date": "date", "Speed IAS in knots": "speed" }),
    "Split the date": dateFeatures("date", { features: ["year", "month"] }),
    "Fill in the speed": imputer("speed", { indicator: true }),
    "Group rare levels": rareLevelGrouper(isCategorical, { threshold: 0.01 }),
  },
  model: ["gbm", { target: "damaged" }],
  evaluate: { folds: 5, report: "out/damage.html" },
  export: { file: "out/damage.json" },
});
