import { Role, Typed } from "@munge/base/internal";
import type { Expr, Field } from "@munge/plan";
import { Edits, Graph, type Node, Program } from "@munge/plan/internal";
import type { Decision } from "./decision/decision.ts";
import { decisionOf } from "./decision/rule.ts";
import type { Classes } from "./scoring/classes.ts";
import { type ModelExpression, outputsOf, type PredictionType } from "./scoring/scorer.ts";
import { expressionOf, type TrainedModel } from "./trained.ts";

/** What a trained model takes and gives. Finding it runs none of the model's functions. */
export interface Signature {
  /** The raw columns that scoring reads, in the order of training. */
  readonly inputs: readonly Field[];
  /** A first step mends the values before they are checked, so they may be of any type. */
  readonly lenient: boolean;
  readonly id: Field | undefined;
  readonly classes: Classes | undefined;
  readonly expression: ModelExpression | undefined;
  readonly decision: Decision;
  /** For a model with an `expression`: the numbers that this type of prediction is made from. */
  outputs(type: PredictionType | undefined): readonly Expr<"number">[];
  /** False for steps alone. */
  readonly scores: boolean;
  /** What a program gives where it is not told: with three classes or more, the class. */
  readonly usualType: "class" | undefined;
}

export function signatureOf(model: TrainedModel): Signature {
  const { trained } = model.state();
  const { plan, schema } = trained.pipeline;
  const expression = expressionOf(model.predictFunction, trained);
  const wanted = expression?.scores.map((value, i) => ({ name: `p${i}`, value: value as Node }));
  const [first] = new Program({ ...plan, absent: "error" }, wanted).segments;
  const roles = Role.columns(plan.roles);
  // Unless the first segment ends in the scores, its outputs are columns, and those with a role are optional.
  const givesScores = wanted !== undefined && !first.end;
  const roots = [
    ...first.outputs
      .filter(({ name }) => givesScores || !roles.has(name))
      .map(({ value }) => value),
    ...first.rowEdits.flatMap(({ edits }) => Edits.rowExpressions(edits)),
  ];
  const places = new Map(schema.map(({ name }, i) => [name, i]));
  const read = Graph.postOrder(roots).filter((node) => node.kind === "column");
  const inputs = [
    ...new Map(read.map((node) => [node.name, Typed.toField(node.name, node)])).values(),
  ];
  const classes = expression?.classes ?? trained.classes;
  return {
    inputs: inputs.sort((a, b) => (places.get(a.name) ?? -1) - (places.get(b.name) ?? -1)),
    lenient: first.end?.call.lenient ?? false,
    id: schema.find(({ name }) => name === plan.roles.idVar),
    classes,
    expression,
    decision: decisionOf(trained.decision),
    outputs: (type) => outputsOf(expression as ModelExpression, type, trained.decision),
    scores: model.predictFunction !== undefined,
    usualType: classes && classes.labels.length > 2 ? "class" : undefined,
  };
}
