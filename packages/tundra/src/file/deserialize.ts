import { checkOptionNames, isPlainObject, messageOf } from "@munge/base/internal";
import { checkChoice, checkOption, MungeError } from "@munge/plan";
import * as v from "valibot";
import { type Hook, TundraContainer } from "../container.ts";
import { PREDICT_HOOKS } from "../hooks.ts";
import { expressionOf } from "../trained.ts";
import { Budget } from "./budget.ts";
import { readClassifier } from "./classifier.ts";
import type { Reader } from "./codec.ts";
import { checkDecision, DECISION } from "./decision.ts";
import { unwrap } from "./envelope.ts";
import { checkFunctions, type NamedFunctions } from "./functions.ts";
import { MEANS } from "./means.ts";
import { readPipeline } from "./pipeline.ts";
import { PROFILE } from "./profile.ts";
import { readFunctions } from "./read-functions.ts";
import { readValue } from "./read-value.ts";
import { badFile, itemAt } from "./refusals.ts";
import type { SaveOptions } from "./serialize.ts";
import { MODEL, type SavedModel } from "./shape.ts";
import { upgrade } from "./upgrade.ts";

/** How to load a model. */
export interface LoadOptions extends SaveOptions {
  /**
   * Allows a file with the source of plain functions in it. Scoring runs them as your own code.
   * Default: false.
   */
  trustCode?: boolean;
}

/** The reason and the path of a failed check come from the file, and may be as long as it is. */
const MOST_QUOTED_LENGTH = 200;

/** Loading passes these errors on as they are. It rewords any other as a bad file. */
const SPECIFIC_CODES = ["BAD_MODEL_FILE", "LIMIT_EXCEEDED", "MISSING_FUNCTION", "UNTRUSTED_CODE"];

/** The trained model in the text of a file. All of it is checked, and no code from it is run. */
export function deserialize(text: string, options: LoadOptions = {}): TundraContainer {
  checkOption("text", text, typeof text === "string", "the text of a model file");
  checkOptionNames(options, ["functions", "trustCode"]);
  const { functions = {}, trustCode = false } = options;
  checkFunctions(functions);
  checkChoice("trustCode", trustCode, [true, false]);
  return openModel(text).load(functions, trustCode);
}

/** Loading in two parts, for a caller that must first find the functions which the file names. */
export function openModel(text: string) {
  const { model, version } = unwrap(text);
  const saved = refusingBadFile(() =>
    v.parse(MODEL, upgrade(model, version), { abortEarly: true }),
  );
  return {
    /** The functions that were saved by name. */
    names: saved.functions.flatMap((entry) => ("name" in entry ? entry.name : [])),
    /** The functions that were saved by their source. */
    sources: saved.functions.flatMap((entry) => ("source" in entry ? entry.source : [])),
    load: (named: NamedFunctions, trustCode: boolean) =>
      refusingBadFile(() => {
        const functions = readFunctions(saved.functions, named, trustCode);
        return readModel(saved, { functions, budget: new Budget() });
      }),
  };
}

/** Runs a part of loading, and reports a failed check of any kind as a bad file. */
function refusingBadFile<T>(work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof MungeError && SPECIFIC_CODES.includes(thrown.code)) throw thrown;
    const path = v.isValiError(thrown) ? v.getDotPath(thrown.issues[0]) : null;
    const reason = messageOf(thrown).slice(0, MOST_QUOTED_LENGTH);
    const place = path ? ` at ${path.slice(0, MOST_QUOTED_LENGTH)}` : "";
    throw badFile(`it is not valid${place}: ${reason}`, thrown);
  }
}

function readModel(saved: SavedModel, reader: Reader): TundraContainer {
  const readObject = (key: "defaultArgs" | "args" | "internal") => {
    const value = readValue(saved[key], reader.functions);
    if (isPlainObject(value)) return value;
    throw badFile(`its ${key} is not an object.`);
  };
  const profile = PROFILE.read(saved.profile, reader);
  const pipeline = readPipeline(saved, reader);
  const { output, classes, ...classifier } = readClassifier(saved.classifier, reader);
  const fields = {
    ...classifier,
    keyword: saved.keyword,
    defaultArgs: readObject("defaultArgs"),
    internal: readObject("internal"),
  };
  const means = MEANS.read(saved.means, reader);
  const decision = DECISION.read(saved.decision, reader);
  const trained = { pipeline, args: readObject("args"), output, classes, profile, means, decision };
  const expression = expressionOf(classifier.predict, trained);
  if (decision) checkDecision(decision, expression?.classes ?? classes, !expression);
  const container = new TundraContainer(fields, trained);
  for (const name of PREDICT_HOOKS) {
    for (const place of saved.hooks[name]) {
      container.addHook(name, itemAt(reader.functions, place) as Hook);
    }
  }
  return container;
}
