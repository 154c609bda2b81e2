import { Histories } from "@munge/plan/internal";
import type { TundraContainer } from "@munge/tundra";
import { ModelFile, signatureOf } from "@munge/tundra/internal";
import { printable } from "../failure.ts";
import { inColumns, rounded } from "../layout.ts";
import { meaningsOf, percent } from "../meanings.ts";
import { readModel } from "../models.ts";

const MOST_SHOWN = 10;

/** `munge inspect`. It runs none of a model's functions, so it is a safe way to read them before trusting them. */
export async function inspect(file: string, { json }: { json?: boolean }): Promise<undefined> {
  const { names, sources, load } = ModelFile.open(await readModel(file));
  const placeholders = Object.fromEntries(names.map((name) => [name, () => undefined]));
  const trustCode = true;
  const model = load(placeholders, trustCode);
  const summary = { ...summarize(model), functions: { names, sources } };
  console.log(json ? JSON.stringify(summary, null, 2) : printable(formatSummary(summary)));
}

function summarize(model: TundraContainer) {
  const { inputs, classes, expression, decision } = signatureOf(model);
  const history = Histories.inputsOf(Histories.nodesOf(model.pipeline.plan));
  // A serializer's `read` is code, so only an output that is plain data is looked at.
  const { expression: _, ...output } = expression ? model.output : { expression };
  return {
    keyword: model.keyword,
    roles: model.pipeline.roles,
    classes: classes?.labels,
    positive: classes?.labels.length === 2 ? classes.labels[classes.positive] : undefined,
    score: classes ? meaningsOf(model).score : undefined,
    decision,
    inputs,
    history: history.length > 0 ? history : undefined,
    steps: model.pipeline.pieces.map((piece) => ({ name: piece.name, learned: piece.describe() })),
    output: output as Record<string, unknown>,
  };
}

function formatSummary(
  summary: ReturnType<typeof summarize> & { functions: Record<"names" | "sources", string[]> },
): string {
  const {
    keyword,
    roles,
    classes,
    score = "",
    decision,
    inputs,
    history = [],
    steps,
    output,
    functions,
  } = summary;
  const model = aligned([
    ["kind", keyword],
    ...Object.entries(roles).map(([role, names]) => [role, [names].flat().join(", ")]),
    ["classes", classes?.join(", ") ?? ""],
    ["score", score],
    ["scores", score || !classes || decision.isProbability ? "" : "not probabilities"],
    ["calibration", decision.calibration ?? ""],
    ["threshold", decision.threshold === undefined ? "" : rounded(decision.threshold)],
    [
      "interval",
      decision.interval === undefined ? "" : `for ${percent(decision.interval)} of new rows`,
    ],
    ...Object.entries(output).map(([key, value]) => [
      key,
      typeof value === "number" ? rounded(value) : "",
    ]),
  ]);
  const sections: [string, string[]][] = [
    ["Model", model],
    ["Input", aligned(inputs.map(({ name, type }) => [name, type]))],
    [
      "Input from earlier rows, given --history",
      aligned(history.map(({ name, type }) => [name, type])),
    ],
    ["Steps", steps.flatMap(({ name = "", learned }) => [name, ...indented(learned)])],
    ["Largest coefficients", largest(output.coefficients)],
    ["Largest importances", largest(output.importances)],
    ["Functions that it needs from its project", functions.names],
    ["Functions that scoring runs, given --trust-code", functions.sources],
  ];
  const shown = sections.filter(([, lines]) => lines.length > 0);
  return shown.map(([title, lines]) => [title, ...lines.flatMap(indented)].join("\n")).join("\n\n");
}

function indented(text: string): string[] {
  const lines = text.split("\n").filter((line) => line !== "");
  return lines.map((line) => `  ${line}`);
}

/** Names beside their values. A name with no value is left out. */
function aligned(pairs: string[][]): string[] {
  return inColumns(pairs.filter(([, value]) => value !== ""));
}

/** The entries of an object of numbers that are furthest from zero. */
function largest(values: unknown): string[] {
  const numbers = Object.entries(values ?? {}).filter(([, value]) => typeof value === "number");
  numbers.sort(([, a], [, b]) => Math.abs(b) - Math.abs(a));
  const rest = numbers.length > MOST_SHOWN ? [`and ${numbers.length - MOST_SHOWN} more`] : [];
  return [
    ...aligned(numbers.slice(0, MOST_SHOWN).map(([name, value]) => [name, rounded(value)])),
    ...rest,
  ];
}
