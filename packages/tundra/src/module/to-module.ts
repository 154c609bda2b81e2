import { checkOptionNames, Role, Typed } from "@munge/base/internal";
import type { Pipeline, PipelineSource } from "@munge/munge";
import { MungeError } from "@munge/plan";
import { columnNode, Histories, type Node, writeModule } from "@munge/plan/internal";
import type { TundraContainer } from "../container.ts";
import type { Decision } from "../decision/decision.ts";
import type { ExplainOptions } from "../explain/explainer.ts";
import { toContainer } from "../file/serialize.ts";
import { PREDICT_HOOKS } from "../hooks.ts";
import type { Classes } from "../scoring/classes.ts";
import type { ModelExpression } from "../scoring/scorer.ts";
import { type Signature, signatureOf } from "../signature.ts";
import {
  classSignatures,
  declarationFile,
  featureSignatures,
  intervalSignatures,
  REGRESSION_SIGNATURES,
  type Signatures,
  withExplain,
} from "./declaration-file.ts";
import { UserCode } from "./user-code.ts";

type ModuleRequest = Parameters<typeof writeModule>[0];

/** What `predict` returns: the expressions, the code that ends it, and its types. */
interface Result extends Pick<ModuleRequest, "outputs" | "ending"> {
  readonly signatures: Signatures;
}

/** What a module holds. */
export interface ModuleOptions {
  /**
   * Also exports `explain(row)`, which gives what a container's `explain` does. A model that needs `background`
   * rows for that takes them here. Default: false.
   */
  explain?: boolean | Pick<ExplainOptions, "background" | "history">;
}

/**
 * A model as one readable module, with no imports and no `eval`, and its types. It exports `predict(row)`,
 * which checks its input as `predictRow` does. For steps alone, that gives the munged features. A function
 * of the whole table is refused. Where the steps read history, `predict` takes `{ history }`, and the module
 * exports a `historyStore()` too.
 *
 * @example
 * ```ts
 * const model = await tundraContainer(lm).train([{ x: 1, y: 2 }, { x: 2, y: 4 }], { target: "y" });
 * const { predict } = await import(`data:text/javascript,${encodeURIComponent(toModule(model).js)}`);
 * predict({ x: 7 }); // → 14
 * ```
 */
export function toModule(
  source: TundraContainer | PipelineSource,
  options: ModuleOptions = {},
): { js: string; dts: string } {
  checkOptionNames(options, ["explain"]);
  const model = toContainer(source);
  const signature = signatureOf(model);
  const { expression, scores, inputs } = signature;
  const hook = PREDICT_HOOKS.find((name) => model.state().hooks.named(name).length > 0);
  if (hook) throw needsWholeTable(`the ${hook} hook`);
  if (scores && !expression) throw needsWholeTable("the model's own predict function");

  const { pipeline } = model;
  const { outputs, ending, signatures } = expression
    ? scoresOf(expression, signature)
    : featuresOf(pipeline);
  const stepHeadings = pipeline.pieces.map((piece) => `${piece.name}\n${piece.describe()}`.trim());
  const { js, required, pasts } = writeModule({
    plan: pipeline.plan,
    outputs,
    ending,
    title: `A ${model.keyword} model with its data preparation, written by Munge.`,
    headings: [...stepHeadings, "The classifier"],
    userCode: new UserCode(),
    explanation: explanationOf(model, options),
  });
  const declared = options.explain ? withExplain(signatures, expression?.classes) : signatures;
  return { js, dts: declarationFile(inputs, required, declared, Histories.inputsOf(pasts)) };
}

function explanationOf(model: TundraContainer, { explain = false }: ModuleOptions) {
  if (explain === false) return undefined;
  const options = explain === true ? {} : explain;
  checkOptionNames(options, ["background", "history"]);
  const explainer = model.explainer();
  return { recipe: explainer.recipe(options), inputs: explainer.inputs };
}

function needsWholeTable(subject: string): MungeError {
  const problem = `${subject} works on a whole table, so a module cannot hold it. Use the model file instead.`;
  return new MungeError("NOT_TRANSLATABLE", problem);
}

/** The munged columns, without those that have a role. */
function featuresOf(pipeline: Pipeline): Result {
  const roles = Role.columns(pipeline.plan.roles);
  const [segment] = pipeline.program().segments;
  const outputs = segment.outputs
    .filter(({ name }) => !roles.has(name))
    .map(({ name, value }) => ({ name, value: columnNode(Typed.toField(name, value)) }));
  return { outputs, signatures: featureSignatures(outputs) };
}

function scoresOf({ scores, classes }: ModelExpression, { decision, outputs }: Signature): Result {
  const named = (values: ModelExpression["scores"]) =>
    values.map((value, i) => ({ name: String(i), value: value as Node }));
  if (classes) {
    return {
      outputs: named(scores),
      ending: classEnding(classes, decision),
      signatures: classSignatures(classes, decision),
    };
  }
  if (decision.interval !== undefined) {
    return {
      outputs: named([...scores, ...outputs("interval")]),
      ending: INTERVAL_ENDING,
      signatures: intervalSignatures(decision.interval),
    };
  }
  return {
    outputs: named(scores),
    ending: { options: [], statements: ([score]) => [`return ${score};`] },
    signatures: REGRESSION_SIGNATURES,
  };
}

const INTERVAL_ENDING: ModuleRequest["ending"] = {
  options: ["type"],
  statements: ([score, low, high], refusal) => [
    `if (type === undefined) return ${score};`,
    `if (type !== "interval") ${refusal('"type" must be "interval", or left out.')}`,
    `return [${low}, ${high}].includes(NaN) ? null : { low: ${low}, high: ${high} };`,
  ],
};

/** Turns each class's probability into the type of prediction that is asked for. */
function classEnding(
  { labels, positive }: Classes,
  { threshold }: Decision,
): ModuleRequest["ending"] {
  const isBinary = labels.length === 2;
  const badType = '"type" must be "class" or "probabilities".';
  return {
    options: ["type"],
    statements: (probabilities, refusal) => [
      `const labels = [${labels.map((label) => JSON.stringify(label)).join(", ")}];`,
      `const chances = [${probabilities.join(", ")}];`,
      ...(isBinary ? [`if (type === undefined) return chances[${positive}];`] : []),
      `if (![undefined, "class", "probabilities"].includes(type)) ${refusal(badType)}`,
      "if (chances.includes(NaN)) return null;",
      'if (type === "probabilities") return Object.fromEntries(labels.map((label, k) => [label, chances[k]]));',
      threshold === undefined
        ? "return labels[chances.indexOf(Math.max(...chances))];"
        : `return labels[chances[${positive}] >= ${threshold} ? ${positive} : ${1 - positive}];`,
    ],
  };
}
