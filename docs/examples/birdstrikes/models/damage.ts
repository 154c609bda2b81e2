import { defineModel } from "@munge/engine";
import {
  dateFeatures,
  discretizer,
  dropVariables,
  imputer,
  isCategorical,
  isNumeric,
  newVariable,
  oneHotEncoder,
  rareLevelGrouper,
  renamer,
  scaler,
} from "@munge/mungebits-stdlib";

export default defineModel({
  import: { file: "data/birdstrikes.csv" },
  data: {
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
  model: ["logistic", { target: "damaged" }],
  export: { file: "out/damage.json" },
});
