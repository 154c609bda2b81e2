import { defineModel } from "@munge/engine";
import { trainOnly } from "@munge/munge";
import { imputer, isCategorical, isNumeric, oneHotEncoder, scaler } from "@munge/mungebits-stdlib";
import clip from "../lib/mungebits/clip.ts";

// Predicts a penguin's body mass, in grams.
export default defineModel({
  import: { file: "data/penguins.csv" },
  data: {
    "Keep weighed birds": trainOnly((data) => data.filter("d => d.mass > 0")),
    Impute: imputer(),
    Clip: clip(isNumeric),
    Scale: scaler(isNumeric),
    Encode: oneHotEncoder(isCategorical),
  },
  model: ["lm", { target: "mass" }],
  export: { file: "out/penguins.json" },
});
