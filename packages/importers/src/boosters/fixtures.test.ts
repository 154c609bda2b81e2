import { deserialize, serialize } from "@munge/tundra";
import { expect, test } from "vitest";
import {
  BOOSTER_FIXTURES,
  boostersIn,
  expectAgreement,
} from "../../../../tooling/testing/boosters.ts";
import { importModel } from "../index.ts";

const boosters = boostersIn(BOOSTER_FIXTURES);
const load = ({ bytes, options }) => importModel(bytes, { ...options, onWarning() {} });
const loadFile = (name) => load(boosters.find(({ file }) => file === name));

test.each(boosters)("$file scores as its library does, every way", async (booster) => {
  await expectAgreement(load(booster), booster);
});

test("JSON and UBJ give the same model", () => {
  const [json, ubj] = ["json", "ubj"].map((form) => serialize(loadFile(`xgboost-binary.${form}`)));
  expect(ubj).toBe(json);
});

// Each was trained on 200 rows, and squared error has a Hessian of 1.
test.each(["xgboost-pruned.json", "xgboost-codes.json", "lightgbm-codes.txt"])(
  "the covers of %s are saved, and each split's is the sum of its children's",
  (file) => {
    const [{ forest }] = deserialize(serialize(loadFile(file))).output.expression.scores;
    const subtrees = [];
    for (let node = forest.shape.length - 1; node >= 0; node--) {
      if (forest.shape[node] >= 0)
        expect(subtrees.pop() + subtrees.pop()).toBe(forest.covers[node]);
      subtrees.push(forest.covers[node]);
    }
    expect(subtrees).toEqual([200, 200]);
  },
);
