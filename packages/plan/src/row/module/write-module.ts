import type { Recipe } from "../../explain/recipe.ts";
import { dispatch, type Node } from "../../expression/nodes.ts";
import type { Assignment } from "../../steps/edits.ts";
import { link } from "../../steps/link.ts";
import type { Plan } from "../../steps/plan.ts";
import { CODE, type Emitter, fieldCode } from "../code.ts";
import { commentCode, literalCode } from "../literals.ts";
import { ModuleEmitter } from "./emitter.ts";
import { recipeCode } from "./explain.ts";
import { historyCode } from "./history.ts";
import type { UserCode } from "./parameters.ts";
import { type Schedule, schedule } from "./schedule.ts";

/** What a module computes, and the words around it. */
interface ModuleRequest {
  readonly plan: Plan;
  /** Expressions over the plan's output. */
  readonly outputs: readonly Assignment[];
  /** The comment at the top. */
  readonly title: string;
  /** A comment for each step, and one more for what the outputs add. */
  readonly headings: readonly string[];
  readonly userCode: UserCode;
  /** Without one, `predict` returns the outputs as a row. */
  readonly ending?: Ending;
  /** With this, the module exports `explain` too. The recipe's inputs are over the plan's output. */
  readonly explanation?: { readonly recipe: Recipe; readonly inputs: readonly Node[] };
}

/** How `predict` makes its result from the outputs. */
interface Ending {
  /** The names of the options that its statements read. */
  readonly options: readonly string[];
  /** Its last statements, given code for each output, and a way to write one that refuses an argument. */
  statements(outputs: readonly string[], refusal: (problem: string) => string): string[];
}

const LEGEND = "Inside, text is a string or null. The rest are numbers, with NaN for missing.";
const MOST_LABEL_LENGTH = 30;

/**
 * A module with no imports that exports `predict(row)`, the keys which that requires of a row, and the
 * nodes by which it reads history.
 */
export function writeModule(request: ModuleRequest) {
  const { plan, outputs, title, userCode } = request;
  const wanted = outputs.map(({ value }) => value);
  const scheduled = schedule(plan, wanted);
  const [segment] = link(plan, outputs);
  const required = new Set(segment.required.keys());
  const emit = new ModuleEmitter(required, userCode);
  const pasts = scheduled.sections.flat().filter((node) => node.kind === "past");
  const history = pasts.length > 0 ? historyCode(pasts, emit) : undefined;
  const predict = functionCode("predict", request, scheduled, emit, history?.opening);
  const explain = explainCode(request, scheduled, emit, history?.opening);
  const parts = [
    commentCode(`${title}\n${LEGEND}`).join("\n"),
    predict.join("\n"),
    ...(explain ? [explain.join("\n")] : []),
    ...(history?.functions ?? []),
    ...emit.declarations(),
    emit.constants.lines.join("\n"),
  ];
  return { js: `${parts.join("\n\n").trimEnd()}\n`, required, pasts };
}

function explainCode(
  request: ModuleRequest,
  scored: Schedule,
  emit: ModuleEmitter,
  opening: string | undefined,
): string[] | undefined {
  if (!request.explanation) return undefined;
  const { recipe, inputs } = request.explanation;
  const constant = emit.constant(recipeCode(recipe, scored.sections.flat(), emit));
  const ending: Ending = {
    options: ["class: label"],
    statements: (values) => [
      `const inputs = [${values.join(", ")}].map((x) => Float64Array.of(x));`,
      `return ${emit.runtime("explainRows")}(${constant}, inputs, 1, label)[0];`,
    ],
  };
  return functionCode(
    "explain",
    { ...request, ending },
    schedule(request.plan, inputs),
    emit,
    opening,
  );
}

function functionCode(
  name: string,
  request: ModuleRequest,
  scheduled: Schedule,
  emit: ModuleEmitter,
  opening: string | undefined,
): string[] {
  const { statements, variables } = computeOutputs(scheduled, request.headings, emit);
  const hasLookup = scheduled.sections.flat().some(({ kind }) => kind === "lookup");
  const body = [
    `${emit.runtime("checkRow")}(row, 0);`,
    ...(opening ? [opening] : []),
    ...(hasLookup ? ["let found;"] : []),
    ...statements,
    "",
    ...returnCode(request, variables, emit),
  ];
  const options = [...(request.ending?.options ?? []), ...(opening ? ["history: given"] : [])];
  const parameters = ["row", ...(options.length > 0 ? [`{ ${options.join(", ")} } = {}`] : [])];
  return [`export function ${name}(${parameters.join(", ")}) {`, ...indent(body), "}"];
}

/** A statement for each node, under its step's heading, and the variables that then hold the outputs. */
function computeOutputs(scheduled: Schedule, headings: readonly string[], emit: Emitter) {
  const variables = new Map<Node, string>();
  const variableOf = (node: Node) => variables.get(node) as string;

  function declare(node: Node): string[] {
    const code = dispatch(CODE, node, node.args.map(variableOf), emit);
    if (node.kind === "literal") {
      variables.set(node, code);
      return [];
    }
    const column = node.kind === "column" ? node.name : scheduled.columnOf.get(node);
    variables.set(node, variableName(column, variables.size));
    return [`const ${variableOf(node)} = ${code};`];
  }

  const reads = scheduled.inputs.flatMap(declare);
  const steps = scheduled.sections.flatMap((nodes, i) => {
    const lines = nodes.flatMap(declare);
    return lines.length === 0 ? [] : ["", ...commentCode(headings[i]), ...lines];
  });
  return { statements: [...reads, ...steps], variables: scheduled.outputs.map(variableOf) };
}

/** Such as `beak_length$3`. The number keeps names apart, from each other and from the runtime's. */
function variableName(column: string | undefined, number: number): string {
  const label = column
    ?.replace(/[^A-Za-z0-9]+/g, "_")
    .replace(/^[\d_]+|_$/g, "")
    .slice(0, MOST_LABEL_LENGTH);
  return `${label || "v"}$${number}`;
}

function returnCode(
  { outputs, ending }: ModuleRequest,
  variables: readonly string[],
  emit: ModuleEmitter,
): string[] {
  if (ending) {
    const refusal = (problem: string) =>
      `throw new ${emit.runtime("MungeError")}("BAD_ARGUMENT", ${literalCode(problem)});`;
    return ending.statements(variables, refusal);
  }
  const fields = outputs.map(({ name, value }, i) => fieldCode(name, value, variables[i], emit));
  return ["return {", ...indent(fields), "};"];
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => (line === "" ? line : `  ${line}`));
}
