import {
  checkChoice,
  equal,
  mean,
  multiply,
  negate,
  type Schema,
  summarize,
  toNumber,
} from "@munge/plan";
import { showSome, warner } from "@munge/plan/internal";
import { type CommonArgs, checkArgs } from "../arguments.ts";
import { fromSummaries } from "../classifier.ts";
import { columnError, refuseMissing, relativeWeights, trainingColumns } from "../columns.ts";
import { learnClasses } from "../target.ts";
import { learnDesign, readFit } from "./design.ts";
import { BINOMIAL, sigmoid } from "./families.ts";
import { fitLinear } from "./newton.ts";
import type { LinearOutput } from "./output.ts";

export interface LogisticArgs extends CommonArgs {
  task?: "classification";
}

const separable = (terms: readonly string[]) =>
  `logistic: the classes are separated, wholly or for some rows, by ${showSome(terms)}. Those rows score near 0 or 1, and the size of those coefficients means little.`;

/**
 * Logistic regression of two classes, by maximum likelihood. The coefficients are on the log odds of
 * the positive class. Where the classes are separable it warns, and still gives finite scores.
 *
 * @example
 * ```ts
 * const model = tundraContainer({ ...logistic, defaultArgs: { target: "paid" } });
 * await model.train(["no", "yes", "yes", "yes"].map((paid) => ({ paid })));
 * model.predictRow({}); // → 0.75
 * ```
 */
export const logistic = /* @__PURE__ */ fromSummaries("logistic", learn);

function* learn(schema: Schema, args: LogisticArgs): Generator<unknown, LinearOutput, unknown> {
  checkArgs(args, ["positive"]);
  checkChoice("task", args.task, [undefined, "classification"]);
  const columns = trainingColumns(schema, args);
  const { target } = columns;
  yield* refuseMissing(columns);
  const classes = yield* learnClasses(target, args.positive);
  const { labels, positive } = classes;
  if (labels.length > 2) {
    throw columnError("BAD_TARGET", target, `must have two classes, but has ${showSome(labels)}.`);
  }
  const y = toNumber(equal(target, labels[positive]));
  const weight = yield* relativeWeights(columns.weights);
  if (weight) {
    const shares = [y, toNumber(equal(y, 0))].map((member) => mean(multiply(weight, member)));
    if ((yield* summarize(shares)).includes(0)) {
      throw columnError(
        "BAD_TARGET",
        target,
        "has a single class among the rows that have weight.",
      );
    }
  }
  const blocks = yield* learnDesign(columns.features);

  const terms = blocks.flatMap((block) => block.terms);
  const found = yield* fitLinear(terms, y, weight, BINOMIAL);
  const names = blocks.flatMap((block) => block.names);
  if (found.diverging.length > 0) warner(args)(separable(found.diverging.map((j) => names[j])));
  const { fit, ...readable } = readFit(blocks, found.coefficients, found.intercept);
  const scores = labels.map((_, i) => sigmoid(i === positive ? fit : negate(fit)));
  return { ...readable, expression: { classes, scores } };
}
