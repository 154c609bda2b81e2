import { Column, quote, Role, Scalar, Typed, toTable, warner } from "@munge/base/internal";
import { mungepieces, type Pipeline } from "@munge/munge";
import { trainInMemory } from "@munge/munge/internal";
import { Piece } from "@munge/mungebit/internal";
import { checkOption, type Field, negate, type Schema, type ValueType } from "@munge/plan";
import type { Label, ModelExpression, TundraContainer } from "@munge/tundra";
import { Labels, ModelFile, signatureOf } from "@munge/tundra/internal";
import { check, keepMeans } from "./checking.ts";
import { readPythonModel } from "./detect.ts";
import { sumsOf } from "./estimate.ts";
import { fieldsOf } from "./inputs.ts";
import { areLabels, checkOptions, type ImportOptions, optionError } from "./options.ts";
import type { Candidate } from "./proof.ts";
import type { PythonModel } from "./python-model.ts";
import { insist, translating, unsupported } from "./refusals.ts";
import { featureOf, StepList, unusedName } from "./step-list.ts";

/** The `output` of an imported model. */
export interface ImportedOutput {
  readonly expression: ModelExpression;
  /** How many rows were scored beside Python. Left out if none were. */
  readonly checkedRows?: number;
  /** The largest difference from Python's scores on those rows. Left out if only classes were compared. */
  readonly largestDifference?: number;
  readonly trees?: number;
  /** For trees, each feature's share of the gain. */
  readonly importances?: Readonly<Record<string, number>>;
  /** For a linear model with one score, each feature's weight. */
  readonly coefficients?: Readonly<Record<string, number>>;
}

const UNCALIBRATED =
  "This model gives no probabilities in Python. Its classes are Python's, and its scores put rows in the same order, but they are not probabilities. For those, wrap it in CalibratedClassifierCV.";

/**
 * A trained model from the bytes of a file: XGBoost's JSON or UBJ, LightGBM's text, or a scikit-learn
 * pipeline that `munge_export.save` wrote. No code from the file is run, and scoring needs no Python.
 * A model that disagrees with Python's recorded predictions is refused.
 */
export function importModel(
  bytes: Uint8Array | ArrayBuffer | string,
  options: ImportOptions = {},
): TundraContainer<ImportedOutput> {
  checkOptions(options);
  const earlier = options.mungeProcedure && mungepieces(options.mungeProcedure);
  const content = toBytes(bytes);
  const python = translating(() => readPythonModel(content, options));
  const fields = fieldsOf(python.inputs, options, earlier);
  const { estimate, tolerance, pipeline, warnings } = translating(() =>
    translate(python, fields, earlier, options),
  );
  const classes = classesOf(estimate.scores.length, python.labels, options);
  const candidate = { estimate, tolerance, ...classes };
  const expression = expressionOf(candidate);
  const decision = estimate.isUncalibrated ? { isProbability: false } : undefined;
  const containerOf = (proof: object) =>
    ModelFile.withExpression(
      python.keyword,
      pipeline,
      { ...estimate.facts, ...proof, expression },
      decision,
    );
  refuseUnreadable(python, containerOf({}));
  const model = containerOf(check(python, candidate, { fields, pipeline, earlier }, options));
  keepMeans(model, python, { fields, pipeline, earlier });
  for (const warning of warnings) warner(options)(warning);
  return model;
}

function toBytes(given: unknown): Uint8Array {
  if (typeof given === "string") {
    const isPath = /^[^{\n]*\.\w+$/.test(given.slice(0, 1000));
    checkOption("bytes", given, !isPath, "the content of a file");
    return new TextEncoder().encode(given);
  }
  if (given instanceof ArrayBuffer) return new Uint8Array(given);
  checkOption("bytes", given, ArrayBuffer.isView(given), "the content of a file");
  const { buffer, byteOffset, byteLength } = given as ArrayBufferView;
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function translate(
  python: PythonModel,
  fields: readonly Field[],
  earlier: Pipeline | undefined,
  options: ImportOptions,
) {
  const { idVar } = options;
  const hasId = idVar === undefined || fields.some(({ name }) => name === idVar);
  const schema = earlier?.plan.output ?? [...fields, ...(hasId ? [] : [textField(idVar)])];
  const steps = new StepList(schema, earlier?.pieces.map(({ name }) => name as string) ?? []);
  const features = fields.map((field, i) => featureOf(field, python.inputs[i].missingAs));
  // An id stays in the table, whatever Python did with it.
  steps.hold(features.filter(({ column }) => column.name === idVar));
  const warnings = new Set<string>();
  const translation = { steps, warn: (text: string) => void warnings.add(text), tolerance: 1e-9 };
  const estimate = python.translate(steps.hold(features), translation);
  if (estimate.isUncalibrated) warnings.add(UNCALIBRATED);

  const pieces = [...steps.pieces].map(([name, piece]) => Piece.named(piece, name));
  const roles = earlier?.roles ?? { ...Role.DEFAULTS, target: unusedTarget(schema) };
  const { pipeline } = trainInMemory(
    emptyTable(schema),
    pieces,
    { ...roles, idVar: idVar ?? roles.idVar },
    { earlier, unfinished: true },
  );
  return { estimate, tolerance: translation.tolerance, pipeline, warnings };
}

const textField = (name: string): Field => ({ name, type: "string" });

/** No column of Python's X is the target, whatever its name. */
function unusedTarget(schema: Schema): string {
  return unusedName(Role.DEFAULTS.target, new Set(schema.map(({ name }) => name)));
}

/** The steps have nothing to learn, so they train on no rows. */
function emptyTable(schema: Schema) {
  const columnOf = (field: Field) => Column.from([], Typed.of(field), field.name);
  return toTable(new Map(schema.map((field) => [field.name, columnOf(field)])));
}

function classesOf(count: number, inFile: readonly Label[] | undefined, options: ImportOptions) {
  if (count === 1) {
    const given = (["labels", "positive"] as const).find((name) => options[name] !== undefined);
    if (given) throw optionError(given, `the model is a regression, so it has no "${given}".`);
    return { labels: undefined, positive: 0 };
  }
  insist(!inFile || (areLabels(inFile) && inFile.length === count), "its labels do not fit it");
  const labels = options.labels ?? inFile ?? Array.from({ length: count }, (_, i) => i);
  if (labels.length !== count) {
    throw optionError(
      "labels",
      `the model has ${count} classes, and "labels" names ${labels.length}.`,
    );
  }
  return Labels.toClasses(labels, typeof labels[0] as ValueType, options.positive);
}

/** A model has its classes in ascending order. */
function expressionOf({ estimate, labels, positive }: Candidate): ModelExpression {
  const { scores } = estimate;
  const sums = sumsOf(estimate);
  if (!labels) return { scores, margins: sums };
  const compare = (a: Label, b: Label) =>
    typeof a === "string" ? Scalar.compareText(a, b as string) : Number(a) - Number(b);
  const order = [...labels.keys()].sort((a, b) => compare(labels[a], labels[b]));
  return {
    classes: { labels: order.map((i) => labels[i]), positive: order.indexOf(positive) },
    scores: order.map((i) => scores[i]),
    margins:
      labels.length > 2 ? order.map((i) => sums[i]) : positive === 1 ? sums : sums.map(negate),
  };
}

function refuseUnreadable({ inputs }: PythonModel, model: TundraContainer): void {
  const others = new Set(inputs.filter(({ type }) => type === "other").map(({ name }) => name));
  const read = signatureOf(model).inputs.find(({ name }) => others.has(name));
  if (!read) return;
  const advice = "It must hold numbers, text or booleans, and one of those alone.";
  throw unsupported(`a model that reads column ${quote(read.name)}`, advice);
}
