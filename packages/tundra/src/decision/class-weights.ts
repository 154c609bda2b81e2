import { type Frame, quote, Role, showSome } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import type { AnyArgs } from "../classifier.ts";
import type { Label } from "../scoring/classes.ts";
import type { DecisionArgs } from "./decision.ts";
import { valuesOf } from "./labels.ts";

type ClassWeight = NonNullable<DecisionArgs["classWeight"]>;

/** Refuses a weight for a label that the target lacks. */
export function checkWeightedLabels(classWeight: ClassWeight, labels: readonly Label[]): void {
  if (classWeight === "balanced") return;
  const unknown = Object.keys(classWeight).find((name) => !labels.map(String).includes(name));
  if (unknown === undefined) return;
  const problem = `"classWeight" names ${quote(unknown)}, which is not a class. The classes are ${showSome(labels, 20)}.`;
  throw new MungeError("BAD_ARGUMENT", problem, { option: "classWeight" });
}

/** The rows with each weight multiplied by that of its class, and the arguments that name those weights. */
export function weighByClass(frame: Frame, args: AnyArgs, classWeight: ClassWeight) {
  const target = frame.columns.get(args.target ?? Role.DEFAULTS.target);
  const name = args.weights ?? unusedName(frame);
  const given = frame.columns.get(name);
  // The classifier has its own words for these faults.
  if (!target || given?.type === "string") return { frame, args };
  const labels = valuesOf(target);
  const weights = given?.values ?? new Float64Array(frame.rows).fill(1);
  const factors =
    classWeight === "balanced" ? balancing(labels, weights) : new Map(Object.entries(classWeight));
  const values = weights.map((weight, i) => weight * (factors.get(String(labels[i])) ?? 1));
  const columns = new Map(frame.columns).set(name, { type: "number", values });
  return { frame: { ...frame, columns }, args: { ...args, weights: name } };
}

/** The factors that give each class the same total weight, and leave the whole as it was. */
function balancing(labels: readonly (Label | null)[], weights: Float64Array): Map<string, number> {
  const totals = new Map<string, number>();
  for (const [i, label] of labels.entries()) {
    if (label === null || !(weights[i] > 0)) continue;
    totals.set(String(label), (totals.get(String(label)) ?? 0) + weights[i]);
  }
  const share = [...totals.values()].reduce((a, b) => a + b, 0) / totals.size;
  return new Map([...totals].map(([label, total]) => [label, share / total]));
}

function unusedName({ columns }: Frame): string {
  let name = "classWeight";
  while (columns.has(name)) name += "_";
  return name;
}
