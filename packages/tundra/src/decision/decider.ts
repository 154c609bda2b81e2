import { Frame, quote, warner } from "@munge/base/internal";
import type { Pipeline } from "@munge/munge";
import { MungeError } from "@munge/plan";
import { checkNotCancelled } from "../cancelling.ts";
import type { AnyArgs, Classifier } from "../classifier.ts";
import { marginsOf } from "../explain/margins.ts";
import { Hooks } from "../hooks.ts";
import { Predictor } from "../predictor.ts";
import { type Classes, toClasses } from "../scoring/classes.ts";
import { constant, expressionOf, type Trained } from "../trained.ts";
import {
  checkTask,
  claimFromPlain,
  claimFromPortable,
  firstFitted,
  hasDecisionArgs,
  unclaimed,
} from "./arguments.ts";
import { calibrated } from "./calibration.ts";
import { checkWeightedLabels, weighByClass } from "./class-weights.ts";
import { crossFit, FOLDS } from "./cross-fit.ts";
import type { DecisionArgs } from "./decision.ts";
import { type FoldRows, mungedRows, rawRows } from "./fold-rows.ts";
import { checkEnoughRows } from "./interval.ts";
import { isTaskSure, labelsOf, usualLabels } from "./labels.ts";
import { learnRule } from "./learn.ts";
import { rebalancingStep } from "./rebalancing.ts";
import type { DecisionRule } from "./rule.ts";

/** What a caller that trained the steps itself knows of the munged rows, and the container cannot. */
export interface Provenance {
  /** The raw rows that the steps were trained on, or a sample of them, if they can be had. */
  raw?(): Promise<Frame | undefined>;
  /** A sample of the munged rows, where they stay on an engine. */
  munged?(): Promise<Frame>;
  /** The steps were trained on other rows, and only replayed on these. */
  readonly isReplayed?: boolean;
}

/** One training of a classifier on munged rows. */
export interface Training extends Provenance {
  readonly classifier: Pick<Classifier, "train" | "predict">;
  /** Does the work of the classifier's `train`. */
  readonly train: Classifier["train"];
  readonly frame: Frame;
  readonly pipeline: Pipeline;
  /** A step that rebalanced the rows before they were given, and that the model does not hold. */
  readonly rebalancedBy?: string;
  /** The arguments as they were given, for the steps. */
  readonly asked: AnyArgs;
  /** Those for the classifier. */
  readonly args: AnyArgs;
}

/** How many units of progress each fit has, where there are several fits. */
const PROGRESS_PER_FIT = 100;

/** Trains a classifier under the arguments of a decision, and then learns what they ask for. */
export class Decider {
  private readonly isPortable: boolean;
  private readonly claimed: DecisionArgs;
  /** The argument that needs folds, if any does. */
  private readonly fitted: string | undefined;
  /** For a plain predict function: the classes that the target has. */
  private readonly plainClasses: Classes | undefined;

  constructor(private readonly training: Training) {
    const { classifier, frame, pipeline, args } = training;
    const target = frame.columns.get(pipeline.roles.target);
    this.isPortable = classifier.predict !== undefined && "byExpression" in classifier.predict;
    this.claimed = {};
    if (!classifier.predict || !hasDecisionArgs(args)) return;
    const labels = usualLabels(target, args);
    this.claimed = this.isPortable
      ? claimFromPortable(classifier, args)
      : claimFromPlain(classifier, args, labels.length);
    this.fitted = firstFitted(this.claimed);
    if (!target) return;
    // Else the classifier's own task decides, which is known once it has trained.
    if (isTaskSure(target, args) && labels.length !== 1) checkTask(this.claimed, labels.length);
    if (this.claimed.classWeight) checkWeightedLabels(this.claimed.classWeight, labelsOf(target));
    if (!this.isPortable && labels.length > 2 && this.claimed.calibrate) {
      this.plainClasses = toClasses(labels, target.type, args.positive);
    }
  }

  /** The classifier's output, for all the rows. */
  trainOnAll(): Promise<unknown> {
    return this.fit(this.training.frame, this.training.args, 0);
  }

  /** The model of all the rows, with its decision. */
  async decide(model: Trained): Promise<Trained> {
    const { classifier, frame, pipeline, args, isReplayed = false } = this.training;
    const { threshold, calibrate, classWeight } = this.claimed;
    if (!classifier.predict) return model;
    const expression = expressionOf(classifier.predict, model);
    const classes = expression?.classes ?? model.classes ?? this.plainClasses;
    if (expression) checkTask(this.claimed, classes?.labels.length ?? 0);

    const step = this.training.rebalancedBy ?? rebalancingStep(pipeline, isReplayed);
    const target = frame.columns.get(pipeline.roles.target);
    const isSkewed =
      (classWeight !== undefined || step !== undefined) &&
      (expression ? classes !== undefined : usualLabels(target, args).length > 0);
    const isProbability = !isSkewed || calibrate !== undefined;
    if (!isProbability) warner(args)(notProbabilities(step));

    const heldOut = this.fitted && (await this.holdOut(this.fitted, classes, step));
    const decision: DecisionRule = {
      ...(typeof threshold === "number" && { threshold }),
      ...(heldOut && learnRule(this.claimed, heldOut, classes, expression)),
      isProbability,
    };
    if (isProbability && Object.keys(decision).length === 1) return model;
    if (!expression) return { ...model, classes, decision };

    const { curves, ...rest } = decision;
    if (!curves || !classes) return { ...model, decision };
    const scores = calibrated(expression.scores, curves, classes);
    const margins = marginsOf(expression);
    const output = { ...(model.output() as object), expression: { classes, scores, margins } };
    return { ...model, output: constant(output), decision: rest };
  }

  private async holdOut(option: string, classes: Classes | undefined, step: string | undefined) {
    const { classifier, args } = this.training;
    const rows = await this.foldRows(option, step);
    if (this.claimed.interval) checkEnoughRows(rows.targets.length, this.claimed.interval);
    // One fold's rows by themselves might suggest another task.
    const task = classes ? "classification" : "regression";
    const foldArgs: AnyArgs = { ...args, ...(this.isPortable && { task }), onWarning() {} };
    const heldOut = await crossFit({
      rows,
      classes,
      option,
      seed: Number.isInteger(args.seed) ? args.seed : 1,
      train: async ({ frame, pipeline }, fold) => {
        // A classifier that never waits would leave a signal no moment to fire.
        await new Promise((resume) => setTimeout(resume));
        checkNotCancelled(args);
        const output = await this.fit(Frame.counted(frame, pipeline.roles), foldArgs, fold + 1);
        const model = { pipeline, args, classes, output: constant(output) };
        return new Predictor(classifier.predict, model, new Hooks({}));
      },
    });
    this.report(FOLDS + 1);
    return heldOut;
  }

  private async foldRows(option: string, step: string | undefined): Promise<FoldRows> {
    const { frame, pipeline, asked, munged } = this.training;
    const raw = this.training.rebalancedBy === undefined && (await this.training.raw?.());
    const ofRaw = munged ? undefined : frame;
    const rows = raw && pipeline.pieces.length > 0 && rawRows(raw, ofRaw, pipeline, asked);
    if (rows) return rows;
    if (step === undefined) return mungedRows((await munged?.()) ?? frame, pipeline);
    const problem = `${quote(option)} needs rows at their true rates, and has only those that this step rebalanced. Train the steps in the model, on raw rows that nothing but the steps changes, or use "classWeight" in place of this step.`;
    throw new MungeError("BAD_ARGUMENT", problem, { step, option });
  }

  /** Runs the classifier's `train`. `earlier` is how many fits have come before. */
  private async fit(rows: Frame, given: AnyArgs, earlier: number): Promise<unknown> {
    const { classWeight } = this.claimed;
    const weighed = classWeight && weighByClass(rows, given, classWeight);
    const all = weighed?.args ?? given;
    const args = this.isPortable ? unclaimed(all, this.claimed) : { ...all };
    if (this.fitted && args.onProgress) {
      this.report(earlier);
      args.onProgress = ({ done, total }) => this.report(earlier + Math.min(1, done / total));
    }
    return this.training.train?.(Frame.toTable(weighed?.frame ?? rows), args);
  }

  private report(fits: number): void {
    const done = Math.floor(PROGRESS_PER_FIT * fits);
    this.training.args.onProgress?.({ done, total: PROGRESS_PER_FIT * (FOLDS + 1) });
  }
}

function notProbabilities(step: string | undefined): string {
  const cause = step === undefined ? '"classWeight"' : `step ${quote(step)}`;
  return `The scores are not probabilities, since ${cause} changes the rates of the classes. Pass { calibrate: "sigmoid" } to take them back to the true rates.`;
}
