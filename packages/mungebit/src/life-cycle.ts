import { type AnyFunction, Frame, Role, toTable, warner, within } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import { Program } from "@munge/plan/internal";
import type { ColumnTable } from "arquero";
import { isAmong, type StepArguments } from "./arguments.ts";
import { formOf, nameOf, type Setting } from "./step-function.ts";
import { type Training, trainSides } from "./training.ts";

/** The state of a bit: untrained at first, and then trained for good. */
export class LifeCycle {
  #training: Training | undefined;
  #loaded = false;
  /** The arguments of training, until a warning has been given of others. */
  #trainedWith: StepArguments | undefined;

  constructor(
    private readonly trainFunction: AnyFunction | null,
    private readonly predictFunction: AnyFunction | null,
  ) {}

  get training(): Training | undefined {
    return this.#training;
  }

  /** Takes on a training that was done elsewhere: on an engine, or in an earlier run. */
  adopt(training: Training): void {
    this.#training = training;
  }

  /** Takes on a training that was read from a file. */
  restore(training: Training): void {
    this.#training = training;
    this.#loaded = true;
  }

  checkTrainable(): void {
    if (!this.#loaded) return;
    const problem =
      "a model file holds only what replay needs, so this step cannot be trained again.";
    throw new MungeError("BAD_STEP", problem);
  }

  train(frame: Frame, args: StepArguments, setting: Setting): Frame {
    if (this.#training) {
      throw new MungeError("ALREADY_TRAINED", "the bit is trained already. Train a duplicate().");
    }
    const sides = { ...args, train: this.trainFunction, predict: this.predictFunction };
    const result = within({}, () => trainSides(sides, frame, setting));
    this.#training = result.training;
    this.#trainedWith = args;
    return result.frame;
  }

  /** Trains outside a list of steps, where the roles are the default ones. */
  trainAlone(data: unknown, args: StepArguments): ColumnTable {
    const setting = { roles: Role.DEFAULTS, warn: warner(), history: data };
    return Frame.toTable(this.train(Frame.from(data), args, setting));
  }

  predict(data: unknown, args: readonly unknown[]): ColumnTable {
    if (!this.#training) {
      throw new MungeError("NOT_TRAINED", "the bit must be trained before it can predict.");
    }
    this.#warnOfUnusedArguments(args);
    const { schema, output, roles, replay } = this.#training;
    const steps = [{ schema, action: replay(args) }];
    return toTable(new Program({ steps, output, roles, absent: "error" }).run(data).columns);
  }

  /** A portable bit replays what it learned, whatever arguments it is given then. */
  #warnOfUnusedArguments(args: readonly unknown[]): void {
    const { predictFunction: predict } = this;
    if (!this.#trainedWith || !predict || formOf(predict).kind !== "portable") return;
    const { trainArgs, stored } = this.#trainedWith;
    const known = [trainArgs, stored?.predictArgs ?? []];
    if (known.some((list) => isAmong(args, list))) return;
    this.#trainedWith = undefined;
    warner()(
      `${nameOf(predict)} is trained, and replays with the columns and options that it had then. Other arguments have no effect: train a duplicate() with them.`,
    );
  }
}
