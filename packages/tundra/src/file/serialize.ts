import { checkOptionNames } from "@munge/base/internal";
import { mungepieces, type PipelineSource } from "@munge/munge";
import { isContainer, TundraContainer } from "../container.ts";
import { PREDICT_HOOKS } from "../hooks.ts";
import { withoutHistory } from "../training.ts";
import { Budget } from "./budget.ts";
import { writeClassifier } from "./classifier.ts";
import { DECISION } from "./decision.ts";
import { wrap } from "./envelope.ts";
import { checkFunctions, type NamedFunctions } from "./functions.ts";
import { MEANS } from "./means.ts";
import { writePipeline } from "./pipeline.ts";
import { PROFILE } from "./profile.ts";
import type { SavedModel } from "./shape.ts";
import { FunctionWriter } from "./write-functions.ts";
import { ValueWriter } from "./write-value.ts";

/** How to save a model. */
export interface SaveOptions {
  /** Functions to save by name instead of by source. Loading needs the same ones. */
  functions?: NamedFunctions;
}

/**
 * The text of the file for a trained model, or for trained steps alone. The same training gives the
 * same text. Whatever would not come back as it was is refused.
 */
export function serialize(
  model: TundraContainer | PipelineSource,
  options: SaveOptions = {},
): string {
  checkOptionNames(options, ["functions"]);
  const functions = options.functions ?? {};
  checkFunctions(functions);
  return serializeWith(model, new FunctionWriter(functions));
}

/** Parts are written in a fixed order, since each function is numbered when it is first met. */
export function serializeWith(
  model: TundraContainer | PipelineSource,
  functions: FunctionWriter,
): string {
  const container = toContainer(model);
  const { trained, hooks } = container.state();
  const values = new ValueWriter(functions);
  const writer = { values, budget: new Budget() };
  const hookPlaces = PREDICT_HOOKS.map((name) => {
    const places = hooks.named(name).map((hook) => functions.index(hook, `the ${name} hook`));
    return [name, places];
  });
  const saved: Record<keyof SavedModel, unknown> = {
    keyword: container.keyword,
    ...writePipeline(trained.pipeline, writer),
    classifier: writeClassifier(container, writer),
    decision: DECISION.write(trained.decision, writer),
    profile: PROFILE.write(trained.profile, writer),
    means: MEANS.write(trained.means, writer),
    defaultArgs: values.write(
      withoutCallbacks(withoutHistory(container.defaultArgs, trained.pipeline)),
      "defaultArgs",
    ),
    args: values.write(withoutCallbacks(trained.args), "args"),
    internal: values.write(container.internal, "internal"),
    hooks: Object.fromEntries(hookPlaces),
    functions: functions.saved,
  };
  return wrap(saved);
}

/** The model that a file holds. Steps alone get a container with no classifier. */
export function toContainer(source: TundraContainer | PipelineSource): TundraContainer {
  if (isContainer(source)) return source;
  const pipeline = mungepieces(source);
  return new TundraContainer(
    { keyword: "pipeline" },
    { pipeline, args: {}, output: () => undefined },
  );
}

/** The arguments without those that served one run of training: its callbacks and its signal. */
function withoutCallbacks(args: object): object {
  const kept = Object.entries(args).filter(([key, value]) => {
    const isCallback = /^on[A-Z]/.test(key) && typeof value === "function";
    return !isCallback && !(value instanceof AbortSignal);
  });
  return Object.fromEntries(kept);
}
