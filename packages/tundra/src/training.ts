import { Frame, isPlainObject, locate, mergeOptions, warner } from "@munge/base/internal";
import { Pipeline, Procedure } from "@munge/munge/internal";
import { checkChoice, checkOption, type RoleOptions, type Roles } from "@munge/plan";
import { Histories, Plan } from "@munge/plan/internal";
import { batchDependence } from "./batch-dependence.ts";
import { checkNotCancelled } from "./cancelling.ts";
import type { AnyArgs, Classifier } from "./classifier.ts";
import { Decider, type Provenance } from "./decision/decider.ts";
import { rebalancingStep } from "./decision/rebalancing.ts";
import { meansIn } from "./explain/means.ts";
import { foresee } from "./foresight.ts";
import type { Hooks } from "./hooks.ts";
import { twoClasses } from "./plain-results.ts";
import { Profile } from "./profile.ts";
import { faultOfOutput, faultOfScoring, faultOfSerializer } from "./promises.ts";
import { constant, expressionOf, type Trained, type TrainedModel } from "./trained.ts";

const STEPS_LEFT_OUT =
  "The training data was munged by steps that this model does not hold, so it will expect munged rows. To score raw ones, give the munged table as its mungeProcedure.";

/** What a container is made from, as it holds them. */
interface Model extends TrainedModel {
  readonly trainFunction: Classifier["train"];
  readonly serializer: Classifier["serializer"];
  readonly defaultArgs: object;
  readonly mungeProcedure: unknown;
}

/** How a project or an engine trains a container, whose steps it has trained already. */
export interface Circumstances extends Provenance {
  /** Stands in for the classifier's `train`, for all the rows and then for each fold. */
  readonly train?: Classifier["train"];
}

/** Trains a container's steps and classifier. Call `finalize` once the container holds the result. */
export async function trainModel(
  model: Model,
  hooks: Hooks,
  data: unknown,
  given: object,
  circumstances: Circumstances,
): Promise<{ trained: Trained; finalize(): Promise<void> }> {
  checkOption("args", given, isPlainObject(given), "an object");
  const asked: AnyArgs = mergeOptions(model.defaultArgs, given);
  Plan.checkAbsent(asked);
  checkChoice("task", asked.task, [undefined, "regression", "classification"]);
  const { mungeProcedure: procedure, trainFunction: train, predictFunction: predict } = model;
  foresee(faultOfScoring(predict, hooks), asked);
  if (predict && !("byExpression" in predict)) foresee(faultOfSerializer(model.serializer), asked);

  checkNotCancelled(asked);
  const hooked = await hooks.runInTraining("trainPreMunge", data, asked);
  // Typed once, for the steps and for the profile. A pipeline converts by its own schema instead.
  const raw = Pipeline.find(procedure) ? hooked : Frame.toTable(Frame.from(hooked));
  const { frame, pipeline } = Procedure.prepare(procedure, raw, asked);
  const cameMunged = Procedure.isMungedBy(hooked, pipeline);
  const leftOut = cameMunged ? undefined : Pipeline.find(hooked);
  if (leftOut?.pieces.length) warner(asked)(STEPS_LEFT_OUT);
  if (!cameMunged)
    for (const warning of batchDependence(pipeline.plan, raw)) warner(asked)(warning);

  const args = { ...rolesIn(frame, pipeline.roles), ...withoutHistory(asked, pipeline) };
  const table = Frame.toTable(frame);
  const munged = await hooks.runInTraining("trainPostMunge", table, args);
  const counted = Frame.counted(Frame.from(munged), pipeline.roles);
  checkNotCancelled(asked);
  const hasOwnSteps = !Procedure.trained(procedure);
  const decider = new Decider({
    classifier: { train, predict },
    train,
    frame: counted,
    pipeline,
    asked,
    args,
    // Folds run no hooks, so what one has made of the munged rows cannot be made again.
    raw: async () => (hasOwnSteps && munged === table ? Frame.from(raw) : undefined),
    rebalancedBy: leftOut && rebalancingStep(leftOut, false),
    isReplayed: !hasOwnSteps && !cameMunged,
    ...circumstances,
  });
  let trained: Trained;
  try {
    const output = await decider.trainOnAll();
    const isPlain = predict && !("byExpression" in predict);
    const outputFault = isPlain && faultOfOutput(output);
    if (outputFault) warner(asked)(outputFault.message);
    const target = counted.columns.get(pipeline.roles.target);
    const classes = isPlain ? twoClasses(target, args) : undefined;
    trained = await decider.decide({ pipeline, args, classes, output: constant(output) });
  } catch (thrown) {
    throw locate(thrown, {});
  }

  const expression = expressionOf(predict, trained);
  const means = expression && meansIn(expression, counted, pipeline.roles.weights);
  return {
    trained: { ...trained, means },
    async finalize() {
      if (!cameMunged) Profile.keep(model, raw);
      await hooks.runInTraining("trainFinalize", munged, args);
    },
  };
}

/** Arguments without the rows that the steps read as history. Else that name is the classifier's own. */
export function withoutHistory<Args extends { history?: unknown }>(args: Args, { plan }: Pipeline) {
  const { history: _, ...others } = args;
  return Histories.isReadBy(plan) ? others : args;
}

/** The roles that the classifier must know of, wherever they were named. */
function rolesIn({ columns, keys }: Frame, { carry, ...single }: Roles): RoleOptions {
  const isPresent = (name: string) => columns.has(name) || keys?.[`column ${name}`] !== undefined;
  const present = Object.entries(single).filter(([, name]) => isPresent(name));
  return { ...Object.fromEntries(present), ...(carry.length > 0 && { carry }) };
}
