// The trained classifier in a file: its shape, its writer and its reader.
import { copyDeep, isPlainObject, within } from "@munge/base/internal";
import type { Expr } from "@munge/plan";
import { Graph, type Node, UserFunction } from "@munge/plan/internal";
import * as v from "valibot";
import type { Classifier } from "../classifier.ts";
import type { TundraContainer } from "../container.ts";
import { asyncSerializer, faultOfSerializer } from "../promises.ts";
import type { Classes } from "../scoring/classes.ts";
import { type ModelExpression, predictByExpression } from "../scoring/scorer.ts";
import { expressionOf, type Trained } from "../trained.ts";
import {
  index,
  list,
  optional,
  type Reader,
  record,
  type Writer,
  withSpecialNumbers,
} from "./codec.ts";
import { NODES, readNodes, writeNodes } from "./nodes.ts";
import { INDEX, NUMBER } from "./numbers.ts";
import { readValue, USER_DATA } from "./read-value.ts";
import { badFile, itemAt } from "./refusals.ts";

const CLASS_FIELDS = record<Classes>({
  labels: list(withSpecialNumbers(v.union([NUMBER, v.string(), v.boolean()]))),
  positive: index,
});

const CLASSES = optional({
  ...CLASS_FIELDS,
  shape: v.pipe(CLASS_FIELDS.shape, v.check(hasPositiveClass, "the positive class is not a class")),
});

function hasPositiveClass(saved: unknown): boolean {
  const { labels, positive } = saved as Classes;
  return positive < labels.length;
}

export const CLASSIFIER = v.strictObject({
  /** A classifier has either a plain predict function or an expression, with a node for each score. */
  predict: v.optional(INDEX),
  expression: v.optional(
    v.strictObject({ nodes: NODES, scores: v.array(INDEX), margins: v.optional(v.array(INDEX)) }),
  ),
  classes: CLASSES.shape,
  output: USER_DATA,
  /** A serializer's function, which turns `output` into the real one. */
  read: v.optional(INDEX),
});

type SavedClassifier = v.InferOutput<typeof CLASSIFIER>;
type LoadedClassifier = Pick<Classifier, "predict" | "serializer"> &
  Pick<Trained, "output" | "classes">;

export function writeClassifier(container: TundraContainer, writer: Writer): object {
  const expression = expressionOf(container.predictFunction, container.state().trained);
  if (expression) return writeExpressionClassifier(container, expression, writer);
  return writePlainClassifier(container, writer);
}

function writeExpressionClassifier(
  container: TundraContainer,
  expression: ModelExpression,
  writer: Writer,
) {
  const scores = expression.scores as readonly Node[];
  const margins = expression.margins as readonly Node[] | undefined;
  const { nodes, placeOf } = writeNodes([...scores, ...(margins ?? [])], writer);
  const { expression: _, ...output } = container.output;
  return {
    expression: { nodes, scores: scores.map(placeOf), margins: margins?.map(placeOf) },
    classes: CLASSES.write(expression.classes, writer),
    output: writer.values.write(output, "output"),
  };
}

function writePlainClassifier(container: TundraContainer, writer: Writer) {
  const { predictFunction, serializer } = container;
  const { values } = writer;
  const fault = faultOfSerializer(serializer);
  if (fault) throw fault;
  const predict =
    predictFunction && values.functions.index(predictFunction, "the predict function");
  const data = serializer
    ? runSerializer((output) => serializer.write(output), container.output)
    : container.output;
  if (serializer && data instanceof Promise) throw asyncSerializer("write", "NOT_SAVEABLE");
  return {
    predict,
    classes: CLASSES.write(container.state().trained.classes, writer),
    output: values.write(data, "output"),
    read: serializer && values.functions.index(serializer.read, "the serializer's read function"),
  };
}

function runSerializer(side: (value: unknown) => unknown, value: unknown): unknown {
  return within({}, () => UserFunction.invoke(side, value));
}

export function readClassifier(saved: SavedClassifier, reader: Reader): LoadedClassifier {
  const data = readValue(saved.output, reader.functions);
  const classes = CLASSES.read(saved.classes, reader);
  if (!saved.expression) return { ...readPlainClassifier(saved, data, reader), classes };

  const nodeAt = readNodes(saved.expression.nodes, reader);
  const scores = saved.expression.scores.map(nodeAt);
  const scoreCount = classes?.labels.length ?? 1;
  Graph.expectTypes("the classifier", scores, Array(scoreCount).fill("number"));
  const margins = saved.expression.margins?.map(nodeAt);
  const marginCount = scoreCount > 2 ? scoreCount : 1;
  if (margins) Graph.expectTypes("the margins", margins, Array(marginCount).fill("number"));
  if (!isPlainObject(data)) throw badFile("the output of its classifier is not an object.");
  const expression = {
    ...(classes && { classes }),
    scores: scores as Expr[],
    ...(margins && { margins }),
  };
  const output = { ...data, expression };
  return { predict: predictByExpression, output: () => output };
}

/** A classifier that predicts with a plain function. `data` is its output, as it was saved. */
function readPlainClassifier(
  saved: SavedClassifier,
  data: unknown,
  { functions }: Reader,
): LoadedClassifier {
  const functionAt = (place?: number) =>
    place === undefined ? undefined : itemAt(functions, place);
  const predict = functionAt(saved.predict) as Classifier["predict"];
  const read = functionAt(saved.read) as ((saved: unknown) => unknown) | undefined;
  if (!read) return { predict, output: () => data };
  // Loading runs no code, so the serializer reads the output when it is first needed.
  let restored: { output: unknown } | undefined;
  const output = () => {
    restored ??= { output: runSerializer(read, copyDeep(data)) };
    if (restored.output instanceof Promise) throw asyncSerializer("read", "BAD_RESULT");
    return restored.output;
  };
  // The file does not keep the serializer's `write`. Saving again needs only the data that it wrote.
  return { predict, output, serializer: { write: () => data, read } };
}
