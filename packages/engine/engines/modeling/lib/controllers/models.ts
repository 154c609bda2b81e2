import { defineModel, type Parser, type Preprocessor } from "@munge/engine";
import { extendModel } from "@munge/engine/internal";
import { predictOnly, trainOnly } from "@munge/munge";
import {
  columnTransformation,
  multiColumnTransformation,
  mungebit,
  mungepiece,
} from "@munge/mungebit";
import * as stdlib from "@munge/mungebits-stdlib";

const WORDS = {
  defineModel,
  trainOnly,
  predictOnly,
  columnTransformation,
  multiColumnTransformation,
  mungebit,
  mungepiece,
};

/** A model can use the standard bits, and those in `lib/mungebits`, without importing them. */
export const preprocessor: Preprocessor = async ({ source, sourceEnv, usedNames, director }) => {
  Object.assign(sourceEnv, stdlib, WORDS);
  const used = await usedNames();
  for (const bit of director.find("", { base: "lib/mungebits" })) {
    const name = bit.slice("lib/mungebits/".length);
    if (used.has(name)) sourceEnv[name] = await director.resource(bit);
  }
  return source();
};

export const parser: Parser = async ({ output, director }) => {
  if (Object.prototype.toString.call(output) !== "[object Object]") {
    throw new Error("a model file must have an object of stages as its default export.");
  }
  const base =
    output.extends === undefined
      ? {}
      : await director.resource(`models/${String(output.extends).replace(/^models\//, "")}`);
  return extendModel(base, output);
};
