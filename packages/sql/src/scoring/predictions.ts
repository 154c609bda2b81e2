import {
  checkChoice,
  type Expr,
  equal,
  greaterOrEqual,
  greatest,
  ifElse,
  literal,
  MungeError,
} from "@munge/plan";
import type { Node } from "@munge/plan/internal";
import type { Classes, PredictOptions } from "@munge/tundra";
import { isContainer, signatureOf } from "@munge/tundra/internal";

/** A column of a statement's result. */
export interface Output {
  readonly name: string;
  readonly value: Node;
}

type Signature = ReturnType<typeof signatureOf>;

const PREDICT_HOOKS = ["predictPreMunge", "predictPostMunge"] as const;

/** What a model gives, over the munged columns. Undefined for steps with no classifier. */
export function predictionsOf(
  trained: unknown,
  type: PredictOptions["type"],
): Output[] | undefined {
  checkChoice("type", type, [undefined, "class", "probabilities", "interval"]);
  const model = isContainer(trained) ? trained : undefined;
  const signature = model && signatureOf(model);
  if (type === "interval" && !signature?.scores) {
    throw new MungeError("BAD_ARGUMENT", 'steps alone have no interval: leave out "type".');
  }
  if (type && type !== "interval" && !signature?.classes) {
    throw new MungeError("BAD_ARGUMENT", 'only a classification has classes: leave out "type".');
  }
  if (!model || !signature?.scores) return undefined;

  const { hooks } = model.state();
  const hook = PREDICT_HOOKS.find((name) => hooks.named(name).length > 0);
  if (hook) throw writtenInJavaScript(`${hook} hook`);
  if (!signature.expression) throw writtenInJavaScript("predict function");
  return outputsOf(signature, type ?? signature.usualType);
}

function writtenInJavaScript(part: string): MungeError {
  const problem = `the model's ${part} is JavaScript, which cannot run inside a database. Translate model.pipeline alone, or score in memory.`;
  return new MungeError("NOT_TRANSLATABLE", problem);
}

function outputsOf(
  { classes, decision, outputs }: Signature,
  type: PredictOptions["type"],
): Output[] {
  const output = (name: string, value: Expr) => ({ name, value: value as Node });
  const values = outputs(type);
  if (type === "interval") return [output("low", values[0]), output("high", values[1])];
  if (!classes || !type) return [output("prediction", values[0])];
  if (type === "probabilities") {
    return classes.labels.map((label, i) => output(`probability_${label}`, values[i]));
  }
  return [output("prediction", classOf(values, classes, decision.threshold))];
}

function classOf(
  scores: readonly Expr<"number">[],
  { labels, positive }: Classes,
  threshold: number | undefined,
): Expr {
  if (threshold !== undefined) {
    const isPositive = greaterOrEqual(scores[positive], threshold);
    return ifElse(isPositive, labels[positive], labels[1 - positive]);
  }
  // The first of the classes that have the highest score.
  const highest = scores.reduce((a, b) => greatest(a, b));
  return labels
    .map((label): Expr => literal(label))
    .reduceRight((others, label, i) => ifElse(equal(scores[i], highest), label, others));
}
