// How the options and the model's own arguments settle the division of the rows.

import { counted, Layout, quote, Role, show } from "@munge/base/internal";
import { checkOption, type Field } from "@munge/plan";
import { columnNode, Graph, Histories, Program } from "@munge/plan/internal";
import type { TrainArgs } from "@munge/tundra";
import type { Cases } from "./cases.ts";
import type { CrossValidateOptions, HoldOutOptions } from "./options.ts";
import type { Scheme, SplitOptions } from "./splits.ts";

type Warn = (message: string) => void;
type Key = Pick<SplitOptions, "group" | "time">;

export function schemeOf(options: CrossValidateOptions & HoldOutOptions, warn: Warn): Scheme {
  const { folds = 5, share, seed = 1 } = options;
  checkOption("seed", seed, Number.isInteger(seed), "a whole number");
  checkOption("folds", folds, Number.isInteger(folds) && folds >= 2, "a whole number, 2 or more");
  if (share === undefined) return { folds };
  checkOption("share", share, share > 0 && share < 1, "between 0 and 1");
  if (options.folds !== undefined)
    warn('"folds" has no effect with "share", which holds out once.');
  return { share };
}

function hasKey({ group, time }: Key): boolean {
  return group !== undefined || time !== undefined;
}

/** The group or the time that divides the rows: that of the options, or else the model's own. */
export function keyOf(options: SplitOptions, args: TrainArgs): Key {
  const named = hasKey(options) ? options : args;
  const { group, time } = Role.resolve({ group: named.group, time: named.time });
  return { group, time };
}

/**
 * The arguments that make the splits inside training keep to the key too. Its column stays a feature if
 * it was one, and a model with a key of its own keeps that, so that what is tested is what was given.
 */
export function keyArgs(key: Key, args: TrainArgs): TrainArgs | undefined {
  if (!hasKey(key) || hasKey(args)) return undefined;
  return { ...key, carry: Role.finalCarry([args.carry ?? []].flat()) };
}

export function shouldStratify(options: SplitOptions, { classes, layout }: Cases, warn: Warn) {
  const { stratify = !layout.times && classes !== undefined } = options;
  checkOption("stratify", stratify, !(layout.times && stratify), 'left out with "time"');
  if (typeof stratify === "string") {
    warn(
      `"stratify" is true or false, and goes by the target. It takes ${show(stratify)} for true.`,
    );
  }
  return Boolean(stratify);
}

/** Warns where random folds part rows that belong together, which flatters a model. */
export function warnOfCopies({ frame, layout }: Cases, args: TrainArgs, warn: Warn): void {
  if (layout.units) return;
  const { units } = Layout.of(frame, Role.resolve(args));
  if (!units) return;
  const repeats = frame.rows - new Set(units).size;
  const likeness = args.idVar === undefined ? "" : ` or of its ${quote(args.idVar)}`;
  warn(
    `The data has ${counted(repeats, "repeat")} of another row${likeness}, so a model may be tested on what it was trained on. Remove them, or keep them together with "group".`,
  );
}

/** Warns of rows that could be tested, but that a step removes before they have a weight. */
export function warnOfUnweighted({ weights, targets }: Cases, warn: Warn): void {
  const rows = weights?.filter((weight, i) => Number.isNaN(weight) && targets[i] !== null).length;
  if (rows) warn(`The metrics leave out ${counted(rows, "row")} with no usable weight.`);
}

/** Unless folds go by time or keep each entity whole, a test row's target is in the features of a training row. */
export function warnOfPastTargets({ rehearsed }: Cases, { group, time }: Key, warn: Warn): void {
  const { plan, roles } = rehearsed;
  if (time !== undefined || !Histories.isReadBy(plan)) return;
  const target = columnNode(plan.output.find(({ name }) => name === roles.target) as Field);
  const [{ outputs }] = new Program(plan, [{ name: "target", value: target }]).segments.slice(-1);
  const madeFrom = Graph.columnsRead(outputs.map(({ value }) => value));
  const leaking = Histories.nodesOf(plan).find((node) => {
    const [value, , ...by] = Histories.sourceOf(node);
    const read = Graph.columnsRead([value]);
    const isWhole = by.some((key) => key.kind === "column" && key.name === group);
    return !isWhole && madeFrom.every((name) => read.includes(name));
  });
  if (!leaking) return;
  warn(
    `Step ${quote(leaking.step ?? "")} reads the history of the target, so with random folds a model trains on the answers that it is tested on. Divide the rows with "time".`,
  );
}
